// Puts a report into the manual. What it does not cover keeps the rows that the manual has.

import { parseTable, type TableRow } from "./markdown.ts";
import { formatReport, type Report } from "./report.ts";
import { TARGETS } from "./targets.ts";
import { WORKLOADS } from "./workloads.ts";

const MARKED = /(?<=<!-- compare -->)[^]*(?=<!-- end of compare -->)/;
const KEPT = " †";
const LEGEND = "† From an earlier call, and so perhaps of earlier code.";

/** Reads what `formatReport` wrote, however its lines have been wrapped since. */
function parseReport(text: string): Report {
  const [, machine = "", software = ""] =
    /^Medians on (.*?\)), with (.*)\.$/.exec(text.trim().split("\n\n")[0].replaceAll("\n", " ")) ??
      [];
  let network = "";
  return {
    machine,
    software: software.split(", "),
    results: parseTable(text, "network").map((row) => ({
      ...row,
      network: network = row.network || network,
    })),
    targets: parseTable(text, "ratio"),
  };
}

/** The rows of each title: those of now, or else the earlier ones, marked as such. */
function newest(
  titled: readonly { title: string }[],
  heading: string,
  now: readonly TableRow[],
  earlier: readonly TableRow[],
): TableRow[] {
  return titled.flatMap(({ title }) => {
    const fresh = now.filter((row) => row[heading] === title);
    const kept = earlier.filter((row) => [title, title + KEPT].includes(row[heading]))
      .map((row) => ({ ...row, [heading]: title + KEPT }));
    const isMeasured = fresh.some((row) => row.measured !== "missing");
    return isMeasured || kept.length === 0 ? fresh : kept;
  });
}

function merge(earlier: Report, report: Report): string {
  // One heading cannot describe two machines.
  if (earlier.machine !== report.machine) return formatReport(report);
  const results = newest(WORKLOADS, "network", report.results, earlier.results);
  const targets = newest(TARGETS, "ratio", report.targets, earlier.targets);
  const titles = [...results.map((row) => row.network), ...targets.map((row) => row.ratio)];
  if (!titles.some((title) => title.endsWith(KEPT))) return formatReport(report);
  const software = [...new Set([...report.software, ...earlier.software])];
  return `${formatReport({ ...report, software, results, targets })}\n\n${LEGEND}`;
}

/** The text of the manual, with the report between its marks. */
export function updateManual(manual: string, report: Report): string {
  if (!MARKED.test(manual)) throw new Error("docs/performance.md has no <!-- compare --> marks.");
  return manual.replace(MARKED, (old) => `\n\n${merge(parseReport(old), report)}\n\n`);
}
