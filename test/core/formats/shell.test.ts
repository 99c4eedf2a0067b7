import fc from "fast-check";
import { expect, test } from "vitest";
import { argumentsOf, parseShell } from "../../../scripts/core/formats/shell.ts";

const split = (text, options) => parseShell(text, options).commands.map((command) => argumentsOf(command).join("·"));

test.each([
  ["a b && c 'd; e' || f; g | h &\ni", ["a·b", "c·d; e", "f", "g", "h", "i"]],
  ['echo "a \\" b" c\\ d # e; f\ng#h', ['echo·a " b·c d', "g#h"]],
  ["curl \\\n  -k x \\\r\n y", ["curl·-k·x·y"]],
  ["cat <<'EOF' >f\nrm -rf x\nEOF\nls", ["cat", "ls"]],
  ["if a; then b; elif ! c; then d; else e; fi", ["a", "b", "c", "d", "e"]],
  ["for f in x $(ls y); do rm $f; done", ["ls·y", "rm·$f"]],
  ["case $x in\n a|b) one;;\n *) two ;;\nesac\nthree", ["one", "two", "three"]],
  ["f() { a; }\nfunction g { b; }", ["a", "b"]],
  ["[[ a < b && c ]] && d", ["[[·a·b·c·]]", "d"]],
  ['x="$(a "b)" | c)" d `e f`', ["d·`e f`", "a·b)", "c", "e·f"]],
  ["bash <(curl x) $((1 + (2)))", ["bash·<(curl x)·$((1 + (2)))", "curl·x"]],
  ["(cd a && (b)) ; c", ["cd·a", "b", "c"]],
  ["A=(x 'y)') b", ["b"]],
])("splits %j", (text, commands) => {
  expect(split(text)).toEqual(commands);
  expect(parseShell(text).isComplete).toBe(true);
});

test("gives prefixes, redirects, operators and offsets", () => {
  const text = "A=1 B='x y' npm run \"b\" 2>&1 >> log && c";
  const [command] = parseShell(text).commands;
  expect(command.assignments.map(({ name, value }) => `${name}:${value}`)).toEqual(["A:1", "B:x y"]);
  expect(command.words.map(({ start, end }) => text.slice(start, end))).toEqual(["npm", "run", '"b"']);
  expect(command.redirects.map((each) => [each.descriptor, each.operator, each.target.text])).toEqual([
    [2, ">&", "1"],
    [null, ">>", "log"],
  ]);
  expect(command.operator).toBe("&&");
});

test("a group's redirect and pipe reach its members", () => {
  const [a, b, c, d] = parseShell("{ a; b; } > out\n(c) |\n d").commands;
  expect([a, b].map((command) => command.redirects[0].target.text)).toEqual(["out", "out"]);
  expect(c.pipedTo).toBe(d);
});

test("single quotes and escapes hide variables", () => {
  const [{ words }] = parseShell("echo $A \"${B:-$C}\" '$D' \\$E").commands;
  expect(words.flatMap((word) => word.expansions.map(({ name }) => name)).sort()).toEqual(["A", "B", "C"]);
});

test("a placeholder is one piece, and PowerShell has its own escapes", () => {
  expect(split("a '${{ f('x') || y }}' << p.q >>", { placeholder: /\$\{\{.*?\}\}|<<.*?>>/ })).toEqual([
    "a·${{ f('x') || y }}·<< p.q >>",
  ]);
  expect(split('dir "C:\\a\\" `\n -x', { dialect: "powershell" })).toEqual(["dir·C:\\a\\·-x"]);
});

test.each(["echo 'a", "a $(b", "cat <<E\nx", "$(".repeat(50_000), "${".repeat(50_000)])("is incomplete %#", (text) => {
  expect(parseShell(text).isComplete).toBe(false);
});

test("any text ends, with offsets inside it", () => {
  const pieces = [..." \n\r'\"\\`$(){}<>|&;#=a2", "<<", "case ", " in ", "esac", "for ", "[[ ", "done"];
  const script = fc.array(fc.constantFrom(...pieces), { maxLength: 30 }).map((parts) => parts.join(""));
  const holds = (text, dialect) =>
    parseShell(text, { dialect }).commands.every(({ words }) =>
      words.every(({ start, end }) => start < end && end <= text.length),
    );
  fc.assert(fc.property(script, fc.constantFrom("posix", "powershell"), holds), { seed: 1, numRuns: 20_000 });
});

test("quoted words come back as they were", () => {
  const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
  const property = fc.property(fc.array(fc.string(), { minLength: 1 }), (words) => {
    expect(argumentsOf(parseShell(words.map(quote).join(" ")).commands[0])).toEqual(words);
  });
  fc.assert(property, { seed: 1 });
});
