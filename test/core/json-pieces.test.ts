import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonReport } from "../../scripts/core/reporters/json.ts";
import { jsonPieces } from "../../scripts/core/reporters/json-pieces.ts";

test("the pieces join to the whole report", () => {
  const property = fc.property(fc.jsonValue(), fc.nat(250), (value, length) => {
    const result = {
      value,
      absent: undefined,
      list: Array(length).fill(value),
      url: "https://me:secret@fell.example/",
    };
    expect([...jsonPieces(result)].join("")).toBe(jsonReport(result));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
