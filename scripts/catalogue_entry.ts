/** A program that is loaded only when it is asked for. */
export interface CatalogueEntry<Main> {
  /** One line for `--help`. */
  readonly summary: string;
  readonly load: () => Promise<{ main: Main }>;
}
