// Reads which file imports which. TypeScript's parser does it, since a pattern would take the
// examples in comments and the code in strings for imports.

import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import ts from "typescript";

export interface Import {
  readonly from: string;
  /** A path from the project's root, or the name of a library. */
  readonly to: string;
  /** False for types and for `import(…)`. */
  readonly loadsAtOnce: boolean;
}

/** What an import map gives for a name, such as `./mod.ts` for `saltatory`. */
type ImportMap = Readonly<Record<string, string>>;

function specifierOf(node: ts.Node): [specifier: ts.Node | undefined, loadsAtOnce: boolean] {
  if (ts.isImportDeclaration(node)) return [node.moduleSpecifier, !node.importClause?.isTypeOnly];
  if (ts.isExportDeclaration(node)) return [node.moduleSpecifier, !node.isTypeOnly];
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) {
    return [node.argument.literal, false];
  }
  const isLazy = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  return [isLazy ? node.arguments[0] : undefined, false];
}

/** The imports and re-exports in the `text` of the file `from`. */
export function importsIn(from: string, text: string, map: ImportMap = {}): Import[] {
  const resolve = (name: string) => {
    if (name.startsWith(".")) return posix.join(posix.dirname(from), name);
    return map[name]?.startsWith(".") ? posix.normalize(map[name]) : name;
  };
  const imports: Import[] = [];
  const visit = (node: ts.Node) => {
    const [specifier, loadsAtOnce] = specifierOf(node);
    if (specifier && ts.isStringLiteralLike(specifier)) {
      imports.push({ from, to: resolve(specifier.text), loadsAtOnce });
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(from, text, ts.ScriptTarget.Latest));
  return imports;
}

const SOURCES = ["mod.ts", "kernels", "src", "scripts", "bench", "npm"];
const NOT_SOURCE = /^npm\/(dist|lib)$|\/(\.\w+|node_modules)$/;

function filesAt(root: URL, path: string): string[] {
  if (path.endsWith(".ts")) return [path];
  return readdirSync(new URL(path, root), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() || entry.name.endsWith(".ts"))
    .map((entry) => `${path}/${entry.name}`)
    .filter((inner) => !NOT_SOURCE.test(inner))
    .sort()
    .flatMap((inner) => filesAt(root, inner));
}

/** The source files of the checkout at `root`, and all that they import. */
export function readGraph(root: URL): { files: string[]; imports: Import[] } {
  const read = (path: string) => readFileSync(new URL(path, root), "utf8");
  const map: ImportMap = JSON.parse(read("deno.json")).imports;
  const files = SOURCES.flatMap((top) => filesAt(root, top));
  return { files, imports: files.flatMap((file) => importsIn(file, read(file), map)) };
}
