// Names objects in keys that are text.

import { onceFor } from "./remember.ts";

let identities = 0;

/** A number that no other object has. */
export const identityOf: (object: object) => number = onceFor(() => identities++);
