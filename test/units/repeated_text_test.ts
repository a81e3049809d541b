import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { parseQuantity, second, Unit, UnitSyntaxError } from "saltatory/units";

describe("a text that was read before", () => {
  it("still yields to a user's own unit, and does not keep that", () => {
    const units = [Unit.create(second.dim, "month", "m", { factor: 2_592_000 })];
    assert.equal(parseQuantity("2 m").toDecimal("cm"), 200);
    assert.equal(parseQuantity("2 m", { units }).toDecimal("second"), 5_184_000);
    assert.equal(parseQuantity("2 m").toDecimal("cm"), 200);
    assert.equal(parseQuantity("1 month", { units }).toDecimal("second"), 2_592_000);
    assert.throws(() => parseQuantity("1 month"), UnitSyntaxError);
  });
});
