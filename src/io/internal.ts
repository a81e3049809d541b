// What other folders need in order to read and write files of their own.

export { writeAtomically } from "./atomic_write.ts";
export { crc32 } from "./crc32.ts";
export { FileAccessError, FileFormatError } from "./errors.ts";
export {
  accessError,
  byteLimit,
  checkSize,
  concatenateBytes,
  extensionOf,
  nameOf,
  type Path,
  readWith,
  resolvePath,
  type SizeLimit,
  type Source,
} from "./source.ts";
export * from "./spikes.ts";
