import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { describe, it } from "#bdd";
import fc from "fast-check";
import * as io from "saltatory/io";
import { quantity } from "saltatory/units";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { mutations } from "./mutation.ts";

const CLEAN = "time (ms),I [µA],cell\n0.5,-1.25,a\n1,2,Ré\n1.5,3e-2,c\n";
const columnsOf = (text: string, options?: io.ReadTableOptions) => ({
  ...io.parseTable(text, options).columns,
});

describe("a table as people save it", () => {
  const semicolons = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
  const forms: Record<string, string | Uint8Array> = {
    "nothing odd": CLEAN,
    "a byte-order mark": `\ufeff${CLEAN}`,
    "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
    "big-endian UTF-16 without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
    "Windows-1252": Buffer.from(CLEAN, "latin1"),
    "semicolons and decimal commas": semicolons,
    "Excel's separator line": `sep=;\n${semicolons}`,
    "quoted decimal commas": CLEAN.replace(/(-?\d)\.(\d+)/g, '"$1,$2"'),
    "a dash for a minus": CLEAN.replace("-1", "–1"),
    "tabs": CLEAN.replaceAll(",", "\t"),
    "runs of spaces": CLEAN.replaceAll(",", "   "),
    "single spaces": CLEAN.replaceAll(",", " "),
    "CRLF": CLEAN.replaceAll("\n", "\r\n"),
    "CR": CLEAN.replaceAll("\n", "\r"),
    "blank rows": `\n${CLEAN.replaceAll("\n", "\n,,\n\n")}`,
    "comments": `# one, two, three\n${CLEAN.replace("a\n", "a\n# it's 5\" long\n")}# end`,
    "a title": `Recording 3\n\n${CLEAN}`,
    "a padded title": `Recording 3,,\n,,\n${CLEAN}`,
    "a title with commas": `Mouse 3, slice 2, left\n${CLEAN}`,
    "a title over spaces": `My third recording\n${CLEAN.replaceAll(",", "  ")}`,
    "another case and stray spaces": CLEAN.replace(/.*/, " TIME  (MS) , i [µA],Cell "),
    "a row of units": CLEAN.replace(/.*/, "time,I,cell\nms,µA,"),
    "a header in a comment": `# ${CLEAN}`,
    "separators at the ends": CLEAN.replaceAll("\n", ",\n"),
    "quotes everywhere": CLEAN.replace(/[^,\n]+/g, ' "$&" '),
  };
  for (const [name, form] of Object.entries(forms)) {
    it(`gives the same columns with ${name}`, async () => {
      const table = await io.readTable(typeof form === "string" ? Buffer.from(form) : form);
      const { time, I, cell } = table.columns;
      assert.deepEqual([time, I, cell], [[0.5, 1, 1.5], [-1.25, 2, 0.03], ["a", "Ré", "c"]]);
      assert.deepEqual([table.units.time?.magnitude, table.units.I?.magnitude], [1e-3, 1e-6]);
      assert.equal(table.names.length, 3);
    });
  }

  it("may have no header, one column, one row or no row", () => {
    assert.deepEqual(columnsOf("1 2.5\n3 4"), { column1: [1, 3], column2: [2.5, 4] });
    assert.deepEqual(columnsOf("1,a\n3,b", { names: ["x", "y"] }), { x: [1, 3], y: ["a", "b"] });
    assert.deepEqual(columnsOf("spike time\n1\n2"), { "spike time": [1, 2] });
    assert.deepEqual(columnsOf("x\n1,5\n2,5", { decimal: "," }), { x: [1.5, 2.5] });
    assert.deepEqual(columnsOf("a,b (5 ms)\n1e-3,2e0\n3,4"), { a: [1e-3, 3], "b (5 ms)": [2, 4] });
    assert.deepEqual(columnsOf("a;b"), { a: [], b: [] });
    assert.deepEqual(columnsOf(",0,1\n0,5,6"), { column1: [0], 0: [5], 1: [6] });
  });

  it("gives each decimal the double that parsing does", () => {
    const decimal = fc.stringMatching(/^-?[1-9]\d{0,8}\.\d{0,9}$/);
    fc.assert(
      fc.property(fc.array(decimal, { minLength: 1 }), (cells) => {
        assert.deepEqual(columnsOf(`x\r\n${cells.join("\r\n")}`).x, cells.map(Number));
      }),
      { seed: 5 },
    );
    assert.deepEqual(columnsOf('a b\r\n"x\r\ny" 1\r\n'), { a: ["x\ny"], b: [1] });
  });

  it("keeps identifiers, missing cells, comments and its own guesses", async () => {
    assert.deepEqual(columnsOf("id,big,x\n007,9007199254740993,NA\n12,1,\n3,2,1"), {
      id: ["007", "12", "3"],
      big: ["9007199254740993", "1", "2"],
      x: [NaN, NaN, 1],
    });
    assert.deepEqual(io.parseTable(`Title\n${CLEAN}# end`).comments, ["Title", "# end"]);
    const table = await io.readTable(Buffer.from("V (MV),\x80\n1,2", "latin1"));
    assert.deepEqual(table.names, ["V", "€"]);
    assert.match(table.notes.join(), /Windows-1252.*"MV".* mV/);
  });

  it("says when it keeps numbers as text", () => {
    assert.deepEqual(io.parseTable("id,label,word\n12,a,x\n007,b,y\n3,4,z").notes, [
      'The column "id" was read as text, numbers included, because line 3 has "007".',
      'The column "label" was read as text, numbers included, because line 2 has "a".',
    ]);
  });
});

describe("an ambiguous table", () => {
  const cases: [string, RegExp, io.ReadTableOptions, Record<string, io.Column>][] = [
    ["a\tb\n1,234\t2", /Line 2 has 1,234.*decimal/, { decimal: "." }, { a: [1234], b: [2] }],
    ["a;b\n1.234;2,5", /Line 2 has 1\.234.*decimal/, { decimal: "," }, { a: [1234], b: [2.5] }],
    ["x\n1,5\n2,5", /Line 1 .*skip: 1.*decimal/, { skip: 1 }, { column1: [1, 2], column2: [5, 5] }],
    ["a\n1\n?\n2", /Line 3 has "\?".*missing/, { missing: ["?"] }, { a: [1, NaN, 2] }],
    ["a\n1\nx\n2", /Line 3 .*types/, { types: { A: "text" } }, { a: ["1", "x", "2"] }],
    ["a,b\n#f,1", /Line 2 .*comment/, { comment: false }, { a: ["#f"], b: [1] }],
    ["1,x\n2,3", /Line 1 .*header/, { header: true }, { 1: [2], x: [3] }],
    ["v\n(65.25)\n(1)\n2", /Line 2 .*types/, { types: "number" }, { v: [-65.25, -1, 2] }],
    ["v\n65.25-\n1-", /Line 2 .*types/, { types: "number" }, { v: [-65.25, -1] }],
    ["v\n€0\n-$1.5\n($2)", /Line 2 .*types/, { types: "number" }, { v: [0, -1.5, -2] }],
    ["v;p\n1.234,5 €;7,1 %", /Line 2 .*types/, { types: "number" }, { v: [1234.5], p: [0.071] }],
    ["v\n(1)\n(2)", /Line 2 .*types/, { types: "text" }, { v: ["(1)", "(2)"] }],
    ["5%,95%\n1,2", /Line 1 .*header/, { header: true }, { "5%": [1], "95%": [2] }],
    ["a,a\n1,2", /Line 1 .*names/, { names: ["a", "b"] }, { a: [1], b: [2] }],
  ];
  for (const [text, message, options, expected] of cases) {
    it(`${JSON.stringify(text)} names its line and an option that settles it`, () => {
      assert.throws(() => io.parseTable(text), message);
      assert.deepEqual(columnsOf(text, options), expected);
    });
  }

  it("is refused with the line of a short row, a long row or an open quote", () => {
    assert.throws(() => io.parseTable('a,b\n"x\ny",1\n\nz\nw,2'), /Line 5 has 1 cells/);
    assert.throws(() => io.parseTable("a,b\n1,2\n3,4,5\n6,7"), /Line 3 has 3 cells/);
    assert.throws(() => io.parseTable('a,b\n1,2\n"3,4\n5,6'), /Line 3 opens a quote/);
    assert.throws(() => io.parseTable("a;b\n1"), /Line \d has/);
    assert.throws(() => io.parseTable("\n# nothing\n"), /no table/);
    assert.throws(() => io.parseTable("a", { seperator: "," } as never), /"separator"\?/);
  });

  it("gives a result or a format error when its bytes are mutated", async () => {
    await fc.assert(
      fc.asyncProperty(
        mutations(Buffer.from(`T\n${CLEAN}# c\n2,"1,5","x""y"\n`)),
        async (bytes) => {
          await io.readTable(bytes).then(
            (table) =>
              table.names.forEach((name) => assert.equal(table.columns[name].length, table.length)),
            (error) => assert.ok(error instanceof io.FileFormatError, error.stack),
          );
        },
      ),
      { seed: 3, numRuns: 800 },
    );
  });
});

describe("writing a table", () => {
  it("puts units in the header, and guards text that a spreadsheet would evaluate", () => {
    const note = ["=1+1", "@a", "-b;=c", "x\r=2"];
    assert.equal(
      io.formatTable({ "+n": note, v: quantity(Float32Array.of(-0.1, 1, 2, 3), "mV") }),
      `'+n,v (mV)\r\n'=1+1,-0.1\r\n'@a,1\r\n'-b;'=c,2\r\n"x\n=2",3\r\n`,
    );
  });

  it("gives back any numbers and text when read", () => {
    const text = fc.string({ unit: fc.constantFrom(...`ab,;"'=#- \t\nµ`) }).map((t) =>
      `${t}z`.trim()
    );
    const rows = fc.array(fc.tuple(text, fc.double()), { minLength: 1 });
    fc.assert(
      fc.property(rows, fc.constantFrom(",", "\t"), (rows, separator) => {
        const columns = { label: rows.map((row) => row[0]), value: rows.map((row) => row[1]) };
        const tables: Record<string, io.Column>[] = [columns, { "a label": columns.label }, {
          0: columns.value,
        }];
        for (const table of tables) {
          assert.deepEqual(columnsOf(io.formatTable(table, { separator })), table);
        }
      }),
      { seed: 4, numRuns: 150 },
    );
  });

  it("chooses the format by the file's name, and keeps the old file if a cell is refused", () =>
    inTemporaryFolder(async (folder) => {
      const table = io.parseTable(CLEAN);
      for (const name of ["a.csv", "a.tsv", "a.npz"]) {
        await io.writeTable(`${folder}/${name}`, table);
        await assert.rejects(
          io.writeTable(`${folder}/${name}`, { x: [1, {} as never] }),
          TypeError,
        );
        assert.equal(
          io.formatTable(await io.readTable(`${folder}/${name}`)),
          io.formatTable(table),
        );
      }
      await assert.rejects(io.writeTable(`${folder}/a.xlsx`, table), /Use \.csv/);
      assert.match(await readFile(`${folder}/a.tsv`, "utf8"), /^time \(ms\)\tI/);
      assert.throws(() => io.formatTable({ a: [1], b: [1, 2] }), /"a" has 1 cells.*"b" has 2/);
    }));
});
