import { expect, test } from "vitest";
import { ghApi, ghApiList } from "../../scripts/core/gh.ts";

const answering = (status, stdout, stderr = "") => ({ run: () => ({ status, stdout, stderr }) });

test.each([
  [answering(0, '{"a":1}'), { ok: true, value: { a: 1 } }],
  [answering(0, "<html>"), { cause: "failed" }],
  [answering(null, "", "spawnSync gh ENOENT"), { cause: "missing" }],
  [answering(4, ""), { cause: "signed-out" }],
  [answering(1, "{}", "gh: Not Found (HTTP 404)\n"), { cause: "http", status: 404, message: "Not Found (HTTP 404)" }],
  [answering(1, "", `bad ghp_${"a1".repeat(18)}`), { cause: "failed", message: "bad ****" }],
])("reads reply %#", (options, reply) => {
  expect(ghApi("repos/o/r", options)).toMatchObject(reply);
});

test("pages until a short page, and never returns a cut list", () => {
  const asked = [];
  const run = (_program, [, path]) => {
    asked.push(path);
    return { status: 0, stdout: JSON.stringify({ rows: Array(path.endsWith("=1") ? 100 : 3).fill(0) }), stderr: "" };
  };
  expect(ghApiList("x?a=b", { key: "rows", run }).value).toHaveLength(103);
  expect(asked).toEqual(["x?a=b&per_page=100&page=1", "x?a=b&per_page=100&page=2"]);
  expect(ghApiList("x", { key: "rows", run, mostPages: 1 }).ok).toBe(false);
});
