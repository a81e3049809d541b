import { readTable } from "saltatory/io";

/** Runs a command in this process, and gives what it printed. */
export async function printedBy(
  main: (args: string[]) => Promise<void>,
  line: string,
  ...more: string[]
) {
  const [lines, { log }] = [[] as string[], console];
  console.log = (text) => lines.push(text);
  try {
    await main([...line.split(" ").filter(Boolean), ...more]);
  } finally {
    console.log = log;
  }
  return lines.join("\n");
}

/** The rows of a file, as text. */
export async function rowsOf(path: string): Promise<Record<string, string>[]> {
  return (await readTable(path, { types: "text" })).rows() as Record<string, string>[];
}
