import { checkOptions } from "../../../kernels/checks.ts";
import { FileFormatError, type Path, readNpz, type Source, writeNpz } from "../../io/mod.ts";
import type { Figure } from "../../plot/mod.ts";
import { Tensor } from "../../tensor/mod.ts";

/** What a task holds: one array, or arrays by name. */
export type TaskData = Tensor | Readonly<Record<string, Tensor>>;

/** Options of a task's figures. */
export interface ShowOptions {
  /** A file to save the figure in. */
  readonly savePath?: Path;
}

const VERSION = 1;
const VERSION_NAME = "saltatory-task-version";
/** The name of a task's only array. */
const ONLY = "data";

/** Stimuli or trajectories. A task of your own gives `makeData` and `draw`. */
export abstract class Task<Data extends TaskData = Tensor> {
  #data: Data | undefined;

  /** Generates the data. */
  protected abstract makeData(): Data;

  /** The figure that says most about the data. */
  protected abstract draw(): Figure;

  /** Checks loaded data before they replace the present ones. By default any will do. */
  protected accept(data: TaskData): Data {
    return data as Data;
  }

  /** The data, which are generated at their first use unless they were imported or loaded. */
  get data(): Data {
    return this.#data ??= this.makeData();
  }

  set data(data: Data) {
    this.#data = this.accept(data);
  }

  /** The same as `data`. */
  getData(): Data {
    return this.data;
  }

  /** Writes an `.npz` file with each array under its name, or the only one as `data`. */
  async saveData(path: Path): Promise<void> {
    const data: TaskData = this.data;
    await writeNpz(path, {
      [VERSION_NAME]: VERSION,
      ...data instanceof Tensor ? { [ONLY]: data } : data,
    });
  }

  /** Reads what {@linkcode saveData} wrote. If that is refused, the task keeps its data. */
  async loadData(source: Source): Promise<this> {
    const { [VERSION_NAME]: version, ...arrays } = await readNpz(source);
    if (version !== undefined && version.data[0] !== VERSION) {
      throw new FileFormatError(`The task file has version ${version}, and ${VERSION} is known.`);
    }
    this.#data = this.accept(`${Object.keys(arrays)}` === ONLY ? arrays[ONLY] : arrays);
    return this;
  }

  /** A figure of the data. */
  async showData(options: ShowOptions = {}): Promise<Figure> {
    checkOptions("showData", options, ["savePath"]);
    const figure = this.draw();
    if (options.savePath !== undefined) await figure.save(options.savePath);
    return figure;
  }
}
