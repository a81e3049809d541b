import type { HostFunction, ir } from "../../../kernels/mod.ts";

/** What a plan's kernel may ask of the host, by number. Only thread 0 may ask. */
export class Errands {
  readonly #errands: (() => void)[] = [];

  /** The kernel's host function. */
  readonly host: HostFunction = (errand) => {
    this.#errands[errand]();
    return 0;
  };

  /** Emits a call of `errand`. It must not throw, since that would leave a step half done. */
  emit(code: ir.Builder, errand: () => void): void {
    code.host(this.#errands.push(errand) - 1);
  }
}
