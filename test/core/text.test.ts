import { chmodSync, lstatSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, win32 } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyEdits, countLines, LineIndex, lineEnding } from "../../scripts/core/lines.ts";
import { isInside, pathInside, relativePath } from "../../scripts/core/paths.ts";
import { ReportFolder } from "../../scripts/core/report-folder.ts";
import { decodeText, encodeText, readText } from "../../scripts/core/text.ts";
import { writeAtomic, writeText } from "../../scripts/core/write.ts";
import { linkTo, makeProject, readFile } from "../support/project.ts";

describe("decoding", () => {
  const text = "Preis: 5 € für „Käse“\r\n";
  test.each([
    ["utf-8", false],
    ["utf-8", true],
    ["utf-16le", true],
    ["utf-16be", true],
    ["utf-16le", false],
    ["windows-1252", false],
  ])("%s, with a mark: %s", (encoding, bom) => {
    expect(decodeText(encodeText(text, { encoding, bom }))).toEqual({ text, encoding, bom });
  });

  test("one stray byte does not spoil UTF-8, and is saved again", () => {
    const bytes = Buffer.concat([Buffer.from("café 💀 "), Buffer.of(0x92), Buffer.from(" crème")]);
    const decoded = decodeText(bytes);
    expect(decoded.text).toMatch(/^café 💀 . crème$/);
    expect(encodeText(`${decoded.text} →`, decoded)).toEqual(Buffer.concat([bytes, Buffer.from(" →")]));
  });

  test("0x80 is the euro sign", () => {
    expect(decodeText(Buffer.from([0x80, 0x20, 0xe9])).text).toBe("€ é");
  });

  test("any bytes but a NUL or a mark are saved again as they were", () => {
    const bytes = fc.uint8Array({ min: 1 }).filter(([first]) => ![0xef, 0xfe, 0xff].includes(first));
    const holds = (given) => {
      const decoded = decodeText(given);
      return encodeText(decoded.text, decoded).equals(given);
    };
    fc.assert(fc.property(bytes, holds), { seed: 1 });
  });

  test("a missing, binary or huge file gets a message that names it", () => {
    const root = makeProject({ "a.bin": Buffer.from([1, 2, 3, 0, 5, 6, 7, 8]), "b.txt": "12345" });
    expect(() => readText(join(root, "none"), { shownAs: "none" })).toThrow("none: no such file");
    expect(() => readText(join(root, "a.bin"))).toThrow("is not a text file");
    expect(() => readText(join(root, "b.txt"), { maxBytes: 4 })).toThrow("over the limit of 4");
    expect(() => readText(root)).toThrow("not a regular file");
  });
});

describe("lines", () => {
  test.each([
    ["", 0],
    ["a", 1],
    ["a\n", 1],
    ["a\r\nb", 2],
    ["\n\n", 2],
    ["a\rb\r", 2],
  ])("%j has %i", (text, count) => {
    expect(countLines(text)).toBe(count);
  });

  test("offsets and endings", () => {
    expect([0, 2, 3, 5].map((offset) => new LineIndex("a\r\nb\nc").lineAt(offset))).toEqual([1, 1, 2, 3]);
    expect(["a\r\nb\r\nc\n", "a\nb\r\nc\n", "a"].map(lineEnding)).toEqual(["\r\n", "\n", "\n"]);
  });

  test("edits apply in any order, and may not overlap", () => {
    expect(
      applyEdits("abcd", [
        { start: 3, end: 4, text: "X" },
        { start: 0, end: 0, text: "Y" },
      ]),
    ).toBe("YabcX");
    expect(() =>
      applyEdits("abcd", [
        { start: 0, end: 2, text: "" },
        { start: 1, end: 3, text: "" },
      ]),
    ).toThrow("overlap");
  });
});

describe("writing", () => {
  test("goes through a link, keeps the mode and leaves no temporary file", () => {
    const root = makeProject({ "real.sh": "old", "link.sh": linkTo("real.sh") });
    chmodSync(join(root, "real.sh"), 0o755);
    writeAtomic(join(root, "link.sh"), "new");
    expect(readFile(root, "real.sh")).toBe("new");
    expect(lstatSync(join(root, "link.sh")).isSymbolicLink()).toBe(true);
    expect(statSync(join(root, "real.sh")).mode & 0o777).toBe(0o755);
    expect(readdirSync(root).sort()).toEqual(["link.sh", "real.sh"]);
  });

  test("keeps a file's encoding", () => {
    const root = makeProject({ "a.md": Buffer.from("\ufeffalt", "utf16le") });
    writeText(join(root, "a.md"), "neü");
    expect(readFileSync(join(root, "a.md"))).toEqual(Buffer.from("\ufeffneü", "utf16le"));
  });

  test("refuses a read-only file, and one whose bytes it could not keep", () => {
    const root = makeProject({ "a.md": "old", "b.md": Buffer.from([0xef, 0xbb, 0xbf, 0x61, 0xff]) });
    chmodSync(join(root, "a.md"), 0o444);
    expect(() => writeText(join(root, "a.md"), "new", "a.md")).toThrow("a.md: is read-only");
    expect(() => writeText(join(root, "b.md"), "new")).toThrow("would lose");
    expect(readFile(root, "a.md")).toBe("old");
  });

  test("refuses a path that a link, even a dangling one, takes outside", () => {
    const root = makeProject({
      out: linkTo(makeProject()),
      "gone.md": linkTo("../elsewhere.md"),
      loop: linkTo("loop"),
    });
    for (const path of ["out/a.md", "gone.md", "../a.md"])
      expect(() => pathInside(root, path)).toThrow("outside the project");
    expect(() => pathInside(root, "loop")).toThrow("form a loop");
    expect(pathInside(root, "new/a.md")).toBe(join(root, "new/a.md"));
  });

  test("the report folder ignores itself, but never hides a folder of the user's", () => {
    const root = makeProject({ "docs/a.md": "" });
    expect(new ReportFolder(root).write("r.txt", "x")).toBe(".bearings/r.txt");
    expect(readFile(root, ".bearings/.gitignore")).toBe("*\n");
    new ReportFolder(root, join(root, "docs")).write("r.txt", "x");
    expect(readdirSync(join(root, "docs")).sort()).toEqual(["a.md", "r.txt"]);
  });
});

test("Windows paths become relative with forward slashes", () => {
  expect(relativePath("C:\\Users\\Zoë\\my app", "c:\\users\\zoë\\my app\\src\\a.ts", win32)).toBe("src/a.ts");
  expect(isInside("C:\\app", "C:\\app\\..data\\a", win32)).toBe(true);
  for (const path of ["C:\\app2\\a", "D:\\app\\a", "\\\\server\\share\\app", "C:\\app\\..\\b"])
    expect(isInside("C:\\app", path, win32)).toBe(false);
});
