// Workers in Deno, Node and browsers, behind one face.

/** A running worker. */
export interface Thread {
  post(message: unknown): void;
  /** Sets whether it keeps the process alive. */
  hold(alive: boolean): void;
  end(): void;
}

/** What a worker's owner is told. */
export interface ThreadEvents {
  onMessage(message: unknown): void;
  onDeath(reason: string): void;
}

interface NodeWorker {
  on(event: string, listener: (value: never) => void): void;
  postMessage(message: unknown): void;
  ref(): void;
  unref(): void;
  terminate(): unknown;
}

interface Builtins {
  "node:os": { availableParallelism(): number };
  "node:worker_threads": { Worker: new (script: string, options: object) => NodeWorker };
}

// Unlike an import, this is invisible to bundlers.
function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}

/** Why there can be no threads here, if there cannot. */
export function whyNoThreads(): string | undefined {
  // Deno always has the module, and takes 30 ms to load it.
  if ("Deno" in globalThis || builtin("node:worker_threads")) return undefined;
  if (typeof Worker !== "function") return "this runtime has no workers (Node needs 20.16)";
  const { crossOriginIsolated } = globalThis as { crossOriginIsolated?: boolean };
  if (crossOriginIsolated) return undefined;
  return "the page is not cross-origin isolated (serve it with the headers " +
    "Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp)";
}

/** How many threads can run at the same time. It is 1 where there can be none. */
export function availableCores(): number {
  if (whyNoThreads()) return 1;
  return globalThis.navigator?.hardwareConcurrency ??
    builtin("node:os")?.availableParallelism() ?? 1;
}

/** Whether this thread may sleep. A page's main thread may not. */
export function mayBlock(): boolean {
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0);
    return true;
  } catch {
    return false;
  }
}

/** Runs `callback` later, unless the process ends first. It gives a function that cancels that. */
export function whenIdleFor(milliseconds: number, callback: () => void): () => void {
  const timer = setTimeout(callback, milliseconds);
  const handle = timer as unknown as number | { unref(): void };
  if (typeof handle === "number") globalThis.Deno?.unrefTimer(handle);
  else handle.unref();
  return () => clearTimeout(timer);
}

/**
 * Starts a worker. `script` is the text of a function that takes a function to post messages with,
 * and gives one that receives them.
 */
export function startThread(script: string, { onMessage, onDeath }: ThreadEvents): Thread {
  const threads = builtin("node:worker_threads");
  if (threads) {
    // Deno's own workers cannot be told to let the process end, so it uses Node's too.
    const worker = new threads.Worker(
      `const port = process.getBuiltinModule("node:worker_threads").parentPort;
      port.on("message", (${script})((message) => port.postMessage(message)));`,
      { eval: true, execArgv: [] },
    );
    worker.on("message", onMessage);
    worker.on("error", (error: Error) => onDeath(error.message));
    worker.on("exit", () => onDeath("it was ended"));
    return {
      post: (message) => worker.postMessage(message),
      hold: (alive) => alive ? worker.ref() : worker.unref(),
      end: () => void worker.terminate(),
    };
  }
  const text = `const receive = (${script})((message) => postMessage(message));
    onmessage = (event) => receive(event.data);`;
  const url = URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
  const worker = new Worker(url);
  URL.revokeObjectURL(url);
  worker.onmessage = (event) => onMessage(event.data);
  worker.onerror = (event) => onDeath(event.message ?? "the page's policy forbids blob: workers");
  return {
    post: (message) => worker.postMessage(message),
    hold: () => {},
    end: () => worker.terminate(),
  };
}
