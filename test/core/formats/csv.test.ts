import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readCsvRows, sniffCsv } from "../../../scripts/core/formats/csv.ts";
import { CSV_LIMITS } from "../../../scripts/core/limits/csv.ts";
import { encodeText } from "../../../scripts/core/text.ts";
import { makeProject } from "../../support/project.ts";

async function read(content) {
  const path = join(makeProject({ "a.csv": content }), "a.csv");
  const layout = await sniffCsv(path);
  const rows = [];
  await readCsvRows(path, layout, (cells) => rows.push(cells));
  return { ...layout, rows };
}

test("any cells come back as they were written, in any delimiter and encoding", async () => {
  const cell = fc
    .array(fc.constantFrom(",", ";", "\t", "|", '"', "\n", "é", "€", "a"))
    .map((parts) => `x${parts.join("")}`);
  const form = fc.constantFrom(
    ["utf-8", false],
    ["utf-8", true],
    ["utf-16le", true],
    ["utf-16be", true],
    ["windows-1252", false],
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(cell, cell, cell)),
      fc.constantFrom(",", ";", "\t", "|"),
      form,
      async (rows, delimiter, [encoding, bom]) => {
        const lines = [["a", "b", "c"], ...rows.map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`))];
        expect(
          await read(encodeText(lines.map((line) => line.join(delimiter)).join("\r\n"), { encoding, bom })),
        ).toMatchObject({ delimiter, header: ["a", "b", "c"], rows });
      },
    ),
    { seed: 3 },
  );
});

test("the encoding is judged on the whole file, across chunks", async () => {
  const long = `a,b\n${"€€€,1\n".repeat(30_000)}`;
  expect((await read(long)).encoding).toBe("utf-8");
  const late = await read(Buffer.concat([Buffer.from(long.replaceAll("€", "eee")), Buffer.from([0x80, 0x2c, 0x31])]));
  expect(late.rows.at(-1)).toEqual(["€", "1"]);
});

test("one column may hold delimiters, and an index column has no name", async () => {
  expect(await read("name\nDoe, J\nRoe\nPoe\n")).toMatchObject({
    header: ["name"],
    rows: [["Doe, J"], ["Roe"], ["Poe"]],
  });
  expect((await read(",a\n0,x\n1,y\n")).header).toEqual(["column_1", "a"]);
});

test("an empty file and an endless row are refused", async () => {
  await expect(read("")).rejects.toThrow("has no header row");
  await expect(read(`a,b\n1,2\n3,"${"x".repeat(CSV_LIMITS.rowBytes + 9)}`)).rejects.toThrow("has a row of over");
});
