// What a worker runs. It is text, so that it needs no file, no permission and no bundler setting.

/** The i32 through which a worker is given jobs. */
export const SIGNALS = {
  /** Changes whenever there is a job or mail. */
  bell: 0,
  /** The numbers of the last job that was given, taken up, and finished. */
  given: 1,
  taken: 2,
  finished: 3,
  /** How many messages have been posted to the worker. */
  mail: 4,
  /** The length of the error that ended the last job. */
  errorLength: 5,
  /** How often the worker looks for the next job before it sleeps. */
  spins: 6,
} as const;

/** The most arguments that a kernel on several threads takes. */
export const MAX_ARGUMENTS = 64;

/** The memory that a worker shares with its owner alone. */
export interface Desk {
  readonly signals: Int32Array;
  /** The kernel's number, the heap's size, the address of the alarm, the count, the arguments. */
  readonly job: Float64Array;
  readonly error: Uint16Array;
}

/** A new desk. */
export function newDesk(): Desk {
  return {
    signals: new Int32Array(new SharedArrayBuffer(64)),
    job: new Float64Array(new SharedArrayBuffer(8 * (4 + MAX_ARGUMENTS))),
    error: new Uint16Array(new SharedArrayBuffer(1024)),
  };
}

/** See `startThread`. A message loads the kernel `id` from an image, or drops it. */
export const WORKER_SCRIPT = `(post) => {
  const kernels = new Map();
  const host = () => {
    throw new Error("only thread 0 may call the host");
  };
  let memory, desk;
  let mailRead = 0;

  function bind(image) {
    if (image.kind === "wasm") {
      return new WebAssembly.Instance(image.module, { env: { memory, host } }).exports.run;
    }
    if (image.kind === "native") {
      const signature = { parameters: image.parameters, result: "f64" };
      const entry = new Deno.UnsafeFnPointer(Deno.UnsafePointer.create(image.address), signature);
      const start = Deno.UnsafePointer.of(new Uint8Array(memory.buffer, 0, 1));
      return (...args) => entry.call(start, null, ...args) === Number.MIN_VALUE && host();
    }
    const make = new Function("buffer", "host", image.source);
    let buffer, entry;
    return (...args) => {
      if (buffer !== memory.buffer) entry = make(buffer = memory.buffer, host);
      entry(...args);
    };
  }

  function work({ signals, job, error }) {
    const [id, heapBytes, alarm, count] = job;
    try {
      if (memory.buffer.byteLength < heapBytes) memory.grow(0);
      kernels.get(id)(...job.subarray(4, 4 + count));
    } catch (thrown) {
      const text = String(thrown).slice(0, error.length);
      error.set(text.split("").map((character) => character.charCodeAt(0)));
      Atomics.store(signals, ${SIGNALS.errorLength}, text.length);
      Atomics.store(new Int32Array(memory.buffer, alarm, 1), 0, 1);
    }
  }

  // Jobs come through shared memory, which is much quicker than a message.
  function serve({ signals }) {
    for (;;) {
      const bell = Atomics.load(signals, ${SIGNALS.bell});
      const given = Atomics.load(signals, ${SIGNALS.given});
      let spins = 0;
      if (given !== signals[${SIGNALS.finished}]) {
        Atomics.store(signals, ${SIGNALS.taken}, given);
        Atomics.notify(signals, ${SIGNALS.taken});
        spins = signals[${SIGNALS.spins}];
        work(desk);
        Atomics.store(signals, ${SIGNALS.finished}, given);
        Atomics.notify(signals, ${SIGNALS.finished});
      }
      if (Atomics.load(signals, ${SIGNALS.mail}) !== mailRead) return;
      while (spins > 0 && Atomics.load(signals, ${SIGNALS.bell}) === bell) spins--;
      if (spins === 0) Atomics.wait(signals, ${SIGNALS.bell}, bell);
    }
  }

  return (message) => {
    mailRead++;
    memory ??= message.memory;
    desk ??= message.desk;
    if (message.image) {
      kernels.set(message.id, bind(message.image));
      post(message.id);
    } else kernels.delete(message.id);
    serve(desk);
  };
}`;
