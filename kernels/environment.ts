// Reads the environment of the process, and never makes Deno ask for a permission.

type NodeProcess = { readonly env?: Record<string, string>; readonly pid?: number };

/** Node's `process`, where there is one. */
export const nodeProcess = () => (globalThis as { process?: NodeProcess }).process;

/** Whether `variable` can be read without asking for a permission. */
export function mayRead(variable: string): boolean {
  const permission = globalThis.Deno?.permissions.querySync({ name: "env", variable });
  return permission === undefined || permission.state === "granted";
}

/** A variable of the environment, if it can be read without asking for a permission. */
export function setting(variable: string): string | undefined {
  if (globalThis.Deno === undefined) return nodeProcess()?.env?.[variable] || undefined;
  return mayRead(variable) && Deno.env.get(variable) || undefined;
}
