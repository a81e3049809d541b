import assert from "node:assert/strict";
import { after, describe, it } from "#bdd";
import { BackendError, Heap, ir, native, nativeBackend } from "saltatory/kernels";
import { needs } from "../requirements.ts";

const compiler = needs("A C compiler", (await native.probe()).available);
const root = Deno.makeTempDirSync();
const newFolder = () => Deno.makeTempDirSync({ dir: root });
const scaler = (factor) => ir.routine("scale", { x: "f64" }, (_, { x }) => ir.mul(x, factor));
const filesIn = (cache) => [...Deno.readDirSync(`${cache}/native-1`)].map(({ name }) => name);

function triple(options) {
  const kernel = nativeBackend(options).compile(scaler(3), new Heap());
  const result = kernel.run(14);
  kernel.dispose();
  return result;
}

/** A compiler that answers questions, and runs `script` when it should compile. */
function mockCompiler(script) {
  const path = `${newFolder()}/cc`;
  const text = `#!/bin/sh\ncase "$*" in *-dM*) exec cc "$@";; esac\n${script}\n`;
  Deno.writeTextFileSync(path, text, { mode: 0o700 });
  return path;
}

async function runScript(permissions, code) {
  const path = `${newFolder()}/script.ts`;
  Deno.writeTextFileSync(path, `import * as kernels from "saltatory/kernels";\n${code}`);
  const config = new URL("../../deno.json", import.meta.url).pathname;
  const args = ["run", "--no-check", "--no-prompt", "--config", config, ...permissions, path];
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  return new TextDecoder().decode(stdout).trim() || new TextDecoder().decode(stderr);
}

describe("the native backend", () => {
  after(() => Deno.removeSync(root, { recursive: true }));

  it("compiles a kernel once, into a folder that only the user can enter", compiler, () => {
    const log = `${newFolder()}/log`;
    const options = {
      cache: `${newFolder()}/new`,
      compiler: mockCompiler(`echo run >> ${log}; exec cc "$@"`),
    };
    assert.deepEqual([triple(options), triple(options)], [42, 42]);
    assert.equal(Deno.readTextFileSync(log), "run\n");
    assert.equal(Deno.statSync(`${options.cache}/native-1`).mode & 0o777, 0o700);
  });

  it("rebuilds a cache entry that is cut short, altered or missing", compiler, () => {
    const cache = newFolder();
    const damages = [
      [".so", (path) => Deno.truncateSync(path, 1000)],
      [".so", (path) => Deno.writeFileSync(path, Deno.readFileSync(path).fill(0xcc, 4096))],
      [".so", (path) => Deno.removeSync(path)],
      [".key", (path) => Deno.writeTextFileSync(path, "nonsense")],
    ];
    triple({ cache });
    for (const [ending, damage] of damages) {
      for (const name of filesIn(cache)) {
        if (name.endsWith(ending)) damage(`${cache}/native-1/${name}`);
      }
      assert.equal(triple({ cache }), 42);
    }
  });

  it("does without a cache that others can write to, and says so", compiler, async () => {
    const cache = newFolder();
    Deno.chmodSync(cache, 0o777);
    assert.match((await nativeBackend({ cache }).probe()).detail, /not cached, because others/);
    assert.equal(triple({ cache }), 42);
    assert.deepEqual(filesIn(cache), []);
  });

  it("lets two processes fill one cache at once", compiler, async () => {
    const cache = newFolder();
    const script = `const { Heap, ir, nativeBackend } = kernels;
      const backend = nativeBackend({ cache: ${JSON.stringify(cache)} });
      console.log([2, 3, 4, 5].map((factor) => backend.compile(
        ir.routine("scale", { x: "f64" }, (_, { x }) => ir.mul(x, factor)), new Heap()).run(10)
      ).join());`;
    const outputs = await Promise.all([0, 1].map(() => runScript(["-A"], script)));
    assert.deepEqual(outputs, ["20,30,40,50", "20,30,40,50"]);
    assert.equal(filesIn(cache).filter((name) => name.endsWith(".key")).length, 4);
  });

  it("passes on what a failing compiler says, and leaves no files", compiler, async () => {
    const cache = newFolder();
    const backend = nativeBackend({ cache, compiler: mockCompiler("echo disk full >&2; exit 3") });
    const expected = { name: "BackendError", message: /status 3: disk full/ };
    assert.throws(() => backend.compile(scaler(3), new Heap()), expected);
    await assert.rejects(backend.compileInBackground(scaler(3), new Heap()), expected);
    assert.deepEqual(filesIn(cache), []);
  });

  it("refuses what a compiler leaves that is no library", compiler, () => {
    const junk = mockCompiler('while [ "$1" != -o ]; do shift; done; echo junk > "$2"');
    assert.throws(() => triple({ cache: newFolder(), compiler: junk }), BackendError);
  });

  it("stops a compiler that is no longer wanted", compiler, async () => {
    const backend = nativeBackend({ cache: newFolder(), compiler: mockCompiler("exec sleep 600") });
    const signal = AbortSignal.timeout(50);
    const building = backend.compileInBackground(scaler(3), new Heap(), { signal });
    await assert.rejects(building, { name: "TimeoutError" });
  });

  it("lets an exception of the host function end the kernel", compiler, () => {
    const heap = new Heap();
    const flag = heap.allocate("u32", 1);
    const routine = ir.routine("ask", {}, (code) => code.store(flag, 0, ir.add(code.host(0), 1)));
    const kernel = native.compile(routine, heap, () => {
      throw new RangeError("refused");
    });
    assert.throws(() => kernel.run(), /refused/);
    assert.equal(heap.view(flag)[0], 0);
  });

  it("says why it cannot run without a compiler or permission", compiler, async () => {
    const absent = await nativeBackend({ compiler: `${root}/absent` }).probe();
    assert.match(absent.reason, /no C compiler/);
    const said = await runScript([], "console.log((await kernels.native.probe()).advice);");
    assert.equal(said, "Pass --allow-ffi --allow-run --allow-read --allow-write.");
  });

  it("refuses unknown options", () => {
    assert.throws(() => nativeBackend({ compilr: "cc" }), /Did you mean "compiler"/);
  });
});
