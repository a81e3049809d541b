import { accessError, type Path, resolvePath } from "../../io/internal.ts";

/** Models, tasks and analyses in one call. A pipeline of your own gives `run`. */
export abstract class Pipeline<Results> {
  #results: Results | undefined;

  /** Does all the work, and gives what it made. */
  abstract run(options?: { readonly outputDir?: Path }): Promise<Results>;

  /** Makes a folder if it is missing, and gives its path. */
  protected async prepareOutputDir(folder: Path): Promise<string> {
    const path = await resolvePath(folder);
    await (await import("node:fs/promises")).mkdir(path, { recursive: true }).catch((error) => {
      throw accessError("make the folder", path, error);
    });
    return path;
  }

  /** Keeps results for {@linkcode getResults}, and returns them. */
  protected setResults(results: Results): Results {
    return this.#results = results;
  }

  /** Whether a run has ended since the last reset. */
  get hasResults(): boolean {
    return this.#results !== undefined;
  }

  /** What the last run gave. */
  getResults(): Results {
    if (this.#results !== undefined) return this.#results;
    throw new Error(`${this.constructor.name} has no results yet. Call run() first.`);
  }

  /** Forgets the results. */
  reset(): void {
    this.#results = undefined;
  }
}
