// The names that nodes of every model have.

import { withoutDefaults } from "./schema.ts";

/** What `get` shows of every node, and `set` refuses. */
export const READ_ONLY: readonly string[] = ["model", "global_id", "recordables"];

/** What NEST gives every node, and is not implemented. */
export const UNSUPPORTED_BY_NODES: Readonly<Record<string, false | undefined>> = {
  frozen: false,
  ...withoutDefaults("element_type local model_id node_uses_wfr thread thread_local_id vp"),
};
