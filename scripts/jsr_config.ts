// Writes deno.jsr.json: the imports of deno.json, with `#csv` and `#bdd` from JSR. Deno has no way
// for one configuration to extend another. With --check it only fails if the file is out of date.

const [source, target] = ["../deno.json", "../deno.jsr.json"].map((name) =>
  new URL(name, import.meta.url)
);
const { imports, compilerOptions, nodeModulesDir, exclude } = JSON.parse(
  await Deno.readTextFile(source),
);
const { "csv-parse": _parse, "csv-stringify": _stringify, ...kept } = imports;
const config = {
  imports: { ...kept, "#bdd": "jsr:@std/testing@^1/bdd", "#csv": "jsr:@std/csv@^1" },
  compilerOptions,
  nodeModulesDir,
  exclude: [...exclude, "src/io/csv_adapter.ts"],
  lock: false,
};
const text = `${JSON.stringify(config, null, 2)}\n`;
if (!Deno.args.includes("--check")) await Deno.writeTextFile(target, text);
else if (text !== await Deno.readTextFile(target)) {
  console.error("deno.jsr.json is out of date. Run: deno run -RW scripts/jsr_config.ts");
  Deno.exitCode = 1;
}
