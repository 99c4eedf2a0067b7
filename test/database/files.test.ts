import { describe, expect, test } from "vitest";
import { encodeText } from "../../scripts/core/text.ts";
import { namedSchemas } from "../../scripts/database/sources/named.ts";
import { makeProject } from "../support/project.ts";
import { columnsOf, keysOf, primaryOf, tableOf } from "./support.ts";

const read = async (name, content) => (await namedSchemas(makeProject({ [name]: content }), [name])).schemas[0];

describe("CSV", () => {
  const CLEAN = "id,größe €,price,day,note\n1,x,1234.5,2024-01-31,\n2,y,3.25,2024-02-01,z\n";
  const saved = (encoding, bom) => encodeText(CLEAN, { encoding, bom });

  test.each(
    Object.entries({
      clean: CLEAN,
      "a BOM": saved("utf-8", true),
      "UTF-16": saved("utf-16le", true),
      "UTF-16, big-endian": saved("utf-16be", true),
      "Windows-1252": saved("windows-1252", false),
      "semicolons and decimal commas":
        "id;größe €;price;day;note\r\n1;x;1.234,5;31.01.2024;\r\n2;y;3,25;01.02.2024;z\r\n",
      "a title": `Sales, north\n\n${CLEAN}`,
      "a padded title": `Sales,,,,\n,,,,\n${CLEAN}`,
      "sep=": `sep=|\n${CLEAN.replaceAll(",", "|")}`,
      "empty rows and columns": `\n${CLEAN.replaceAll("\n", ",,\n\n,,,,,,\n")}`,
      tabs: CLEAN.replaceAll(",", "\t"),
      "other dates": CLEAN.replace("2024-01-31", "1/31/2024").replace("2024-02-01", '"Feb 1, 2024"'),
    }),
  )("%s", async (_, content) => {
    const schema = await read("sales.csv", content);
    expect(columnsOf(schema.tables[0])).toEqual([
      "id integer!",
      "größe € text!",
      "price numeric!",
      "day date!",
      "note text",
    ]);
    expect([schema.tables[0].name, primaryOf(schema.tables[0]), schema.warnings]).toEqual(["sales", "id", []]);
  });

  test.each([
    ["boolean", "Yes", "false"],
    ["integer", "0", "1"],
    ["integer", "-2147483648", "2147483647"],
    ["bigint", "1", "2147483648"],
    ["numeric", "1", "9223372036854775808"],
    ["numeric", "1e3", ".5"],
    ["text", "007", "1"],
    ["text", "2024-02-30", "2024-01-01"],
    ["text", "1.2.10", "1.3.11"],
    ["text", "192.168.100.200", "192.168.100.201"],
    ["timestamptz", "2024-01-01T10:00:00Z", "2024-01-01 10:00+02:00"],
    ["timestamp", "2024-01-01 10:00", "1/2/2024 3:04 PM"],
    ["jsonb", "{}", "[1]"],
    ["text", "", ""],
    ["uuid", "123e4567-e89b-12d3-a456-426614174000", ""],
    ["text", "+4915112345678", "+15551234567"],
  ])("%s fits %s and %s", async (type, ...values) => {
    expect(
      (await read("t.csv", `a,b\n${values.map((value) => `x,${value}\n`).join("")}`)).tables[0].columns[1].type,
    ).toBe(type);
  });

  test("rows of units and totals are left out, and placeholders explained, each with its line", async () => {
    const schema = await read("t.csv", "id,kg,size\n,(kg),[cm]\n1,2.5,n/a\n2,３,4\nTotal,5.5,\n");
    expect(columnsOf(schema.tables[0])).toEqual(["id integer!", "kg numeric!", "size text!"]);
    expect(schema.warnings.map(({ line }) => line)).toEqual([2, 5, 3]);
    expect((await read("t.csv", "kind,n\na,1\nTotal,2\nb,3\n")).tables[0].rowCount).toBe(3);
  });

  test("the last row counts, and a repeated header is numbered", async () => {
    const schema = await read("t.csv", `id,a,a\n${"1,2,3\n".repeat(60_000)}1,x,\n`);
    expect(columnsOf(schema.tables[0])).toEqual(["id integer!", "a text!", "a_2 integer"]);
    expect(primaryOf(schema.tables[0])).toBe("");
  });

  test("what is ambiguous is named, and no cell is quoted", async () => {
    expect((await read("t.csv", "a;sum\nx;1.234\ny;5.678\n")).warnings[0].message).toMatch(
      /^The numbers in sum are ambiguous/,
    );
    const headless = await read("t.csv", "ann@example.com,x\nbob@example.com,y\n");
    expect(headless.tables[0]).toMatchObject({
      rowCount: 2,
      columns: [{ name: "column_1", holdsEmails: true }, { name: "column_2" }],
    });
    expect((await read("t.csv", "a,b\n1,2\n3,4\n5,x,y\n")).warnings).toMatchObject([{ line: 4 }]);
    await expect(read("t.csv", 'a,b\n1,2\n3,"secret\n')).rejects.toThrow(
      /^t.csv:3: has a quote that is not closed\. [^\n]*cell$/,
    );
  });
});

test("GraphQL: object types but the roots", async () => {
  const schema = await read(
    "api.graphql",
    'type Query { me: User }\n"A person" type User { id: ID! tags: [String!]! boss: User role: Role }\nextend type User { age: Int } enum Role { A B } input In { a: Int }',
  );
  expect(schema.tables.map(columnsOf)).toEqual([["id text!", "tags text[]!", "boss User", "role Role", "age integer"]]);
  expect([keysOf(schema.tables[0]), schema.tables[0].comment, schema.types[0].values]).toEqual([
    ["boss > User(id) no action"],
    "A person",
    ["A", "B"],
  ]);
});

test("OpenAPI: allOf, references and cycles", async () => {
  const schema = await read(
    "api.yaml",
    `openapi: 3.1.0
components:
  schemas:
    Base: { required: [id], properties: { id: { type: string, format: uuid, example: kept-out } } }
    Loop: { allOf: [{ $ref: "#/components/schemas/Loop" }] }
    Pet:
      allOf:
        - $ref: "#/components/schemas/Base"
        - required: [born]
          properties:
            born: { type: [string, "null"], format: date }
            mother: { $ref: "#/components/schemas/Pet" }
            far: { $ref: "other.yaml#/X" }
`,
  );
  expect(columnsOf(tableOf(schema, "Pet"))).toEqual(["id uuid!", "born date", "mother Pet", "far jsonb"]);
  expect([keysOf(tableOf(schema, "Pet")), tableOf(schema, "Pet").line, schema.warnings.length]).toEqual([
    ["mother > Pet(id) no action"],
    6,
    1,
  ]);
});

test("JSON samples: nested objects are columns, lists are tables, and keys that are values stay out", async () => {
  const data = [
    { id: 1, address: { city: "x" }, votes: { "ann@example.com": 1 }, lines: [{ n: 1.5 }] },
    { id: 2, at: "2024-01-01", tags: ["a"] },
  ];
  const schema = await read("orders.json", { page: 1, data });
  expect(schema.tables.map((table) => [table.name, ...columnsOf(table)])).toEqual([
    ["orders", "id integer!", "address.city text", "votes jsonb", "at date", "tags text[]"],
    ["orders_lines", "n numeric!"],
  ]);
  await expect(read("t.jsonl", '{"a":1}\n{secret')).rejects.toThrow(/^t.jsonl:2: is not valid JSON/);
});
