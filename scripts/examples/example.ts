/** Writes its files into the folder `out`, and gives its measured results. */
export type Example = (given: { out: string; input?: string }) => Promise<Record<string, unknown>>;
