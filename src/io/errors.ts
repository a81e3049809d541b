// The errors that reading and writing files raise.

/** A file's content is not what its format allows, is ambiguous, or is beyond a stated limit. */
export class FileFormatError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "FileFormatError";
}

/** A file cannot be opened, read or written. `cause` is the system's error. */
export class FileAccessError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "FileAccessError";
}

/** Runs `read`, and puts `name` before the message of a format error. */
export async function namingFile<Result>(
  name: string | undefined,
  read: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (name !== undefined && error instanceof FileFormatError) {
      error.message = `${name}: ${error.message}`;
    }
    throw error;
  }
}
