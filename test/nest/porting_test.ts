import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Nest } from "saltatory/nest";

describe("a ported PyNEST script", () => {
  it("sets the verbosity in the old way and the new", async () => {
    await using nest = new Nest();
    assert.equal(nest.verbosity, "INFO");
    nest.set_verbosity("M_WARNING");
    assert.equal(nest.get_verbosity(), "WARNING");
    nest.verbosity = nest.VerbosityLevel.ERROR;
    assert.throws(() => nest.set_verbosity("M_EROR" as never), /verbosity.*EROR/);
    assert.equal(nest.kernel_status.verbosity, "ERROR");
  });

  it("prints the time of a run if it asks for that, and still hears of its progress", async () => {
    await using nest = new Nest();
    nest.Create("iaf_psc_alpha");
    const [lines, fractions, { log }] = [[] as string[], [] as number[], console];
    console.log = (line) => lines.push(line);
    try {
      await nest.Simulate(10);
      assert.equal(lines.length, 0);
      nest.print_time = true;
      await nest.Simulate(10, { onProgress: ({ fraction }) => fractions.push(fraction) });
    } finally {
      console.log = log;
    }
    assert.match(lines.at(-1)!, /^100%: 20\.0 ms after/);
    assert.equal(fractions.at(-1), 1);
  });

  it("sets one default by name, and reads several attributes and a connection's ends", async () => {
    await using nest = new Nest({ rng_seed: 5 });
    nest.SetDefaults("iaf_psc_alpha", "I_e", 3);
    const cells = nest.Create("iaf_psc_alpha", 2);
    assert.deepEqual(cells.get("I_e"), [3, 3]);
    assert.deepEqual(nest.GetKernelStatus(["resolution", "rng_seed"]), [0.1, 5]);
    assert.deepEqual(nest.get("resolution", "rng_seed"), [0.1, 5]);
    nest.Connect(cells.at(0), cells);
    assert.deepEqual(nest.GetConnections().sources(), [1, 1]);
    assert.deepEqual(nest.GetConnections().at(1).targets(), [2]);
  });

  it("is stopped where it assigns to a collection's attribute", async () => {
    await using nest = new Nest();
    const cell = nest.Create("iaf_psc_alpha");
    nest.Connect(cell, cell);
    assert.throws(() => Object.assign(cell, { I_e: 376 }), /I_e/);
    assert.throws(() => Object.assign(nest.GetConnections(), { weight: 3 }), /weight/);
  });

  it("is told which calls and arguments are not implemented", async () => {
    await using nest = new Nest();
    const cell = nest.Create("iaf_psc_alpha");
    for (const name of ["Disconnect", "TripartiteConnect", "spatial", "raster_plot"]) {
      assert.throws(() => Reflect.get(nest, name), new RegExp(`${name} is not implemented`));
    }
    assert.throws(() => Reflect.get(nest.GetConnections(), "disconnect"), /not implemented/);
    assert.throws(
      () => Reflect.apply(nest.Create, nest, ["iaf_psc_alpha", 1, {}, [[0, 0]]]),
      /positions of Create is not implemented/,
    );
    assert.throws(
      () => Reflect.apply(nest.Connect, nest, [cell, cell, null, null, true]),
      /return_synapsecollection of Connect is not implemented/,
    );
    assert.deepEqual([nest.network_size, nest.num_connections], [1, 0]);
  });
});
