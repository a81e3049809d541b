import process from "node:process";

/**
 * The options of a test that needs an outside component. Without it the test shows as skipped,
 * except where SALTATORY_REQUIRE_ALL is set, so that CI cannot pass by skipping.
 */
export function needs(component: string, present: boolean) {
  if (!present && process.env.SALTATORY_REQUIRE_ALL) throw new Error(`${component} is missing.`);
  // node:test reads `skip`, and @std/testing `ignore`.
  return { skip: !present, ignore: !present };
}
