import process from "node:process";

const WIDTH = 40;

/** A function that shows how much is done. Where there is no terminal, it prints only the end. */
export function progressBar(label: string): (fraction: number) => void {
  let shown = -1;
  return (fraction) => {
    const percent = Math.floor(100 * fraction);
    const { isTTY } = process.stderr;
    if (percent === shown || (!isTTY && percent < 100)) return;
    shown = percent;
    const bar = "█".repeat(Math.round(WIDTH * fraction)).padEnd(WIDTH, "░");
    const line = `${label} ${bar} ${String(percent).padStart(3)}%`;
    process.stderr.write(`${isTTY ? "\r" : ""}${line}${percent === 100 ? "\n" : ""}`);
  };
}
