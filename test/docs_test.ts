import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, it } from "#bdd";

const root = new URL("../", import.meta.url);
const pages = readdirSync(new URL("docs", root)).filter((name) => name.endsWith(".md"));
const textOf = (url: URL) => readFileSync(url, "utf8").replace(/```.*?```/gs, "");

function anchorsOf(url: URL): string[] {
  return [...textOf(url).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    `#${title.toLowerCase().replace(/[^\w\- ]/g, "").replaceAll(" ", "-")}`
  );
}

describe("the manual", () => {
  it("has no broken link", () => {
    const broken = ["README.md", ...pages.map((name) => `docs/${name}`)].flatMap((page) => {
      const url = new URL(page, root);
      return [...textOf(url).matchAll(/\]\(([^):]+)\)/g)].map(([, link]) => new URL(link, url))
        .filter((link) => !existsSync(link) || (link.hash && !anchorsOf(link).includes(link.hash)))
        .map((link) => `${page}: ${link.href.replace(root.href, "")}`);
    });
    assert.deepEqual(broken, []);
  });

  it("is listed whole in the README", () => {
    const readme = textOf(new URL("README.md", root));
    assert.deepEqual(pages.filter((name) => !readme.includes(`(docs/${name})`)), []);
  });
});
