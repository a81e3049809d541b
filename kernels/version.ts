/** The package's version, which stored files and benchmark rows carry. */
export const VERSION = "0.1.0";
