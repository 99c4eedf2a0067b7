// What a model's prose must pass before it goes into a document.

import type { Draft } from "../../core/findings.ts";
import { descendants, lineOf, parseMarkdown } from "../../core/formats/markdown.ts";
import { code } from "../../core/reporters/markdown.ts";
import { hasTokenShape } from "../../core/secrets.ts";
import { staleClaims } from "../../verify/check.ts";
import { isDisowned, isForbidden, isPlaceholder, isToBeCreated } from "../../verify/document/cues.ts";
import { readDocument } from "../../verify/document/read.ts";
import type { Repository } from "../../verify/repository/repository.ts";

/** `parseConfig`, `UserStore`, `load_all()`, `A.b()`: written like a name from the code, and not like a word. */
const CODE_NAME = /^(?:[A-Za-z_]\w*(?:\.\w+)*\(\)|[A-Za-z]\w*[a-z\d][A-Z]\w*(?:\.\w+)*)$/;
const COUNT =
  /(?<![\w.,-])(\d[\d,]*) (?:[a-z]+ )?(files|folders|packages|modules|dependencies|routes|endpoints|classes|functions|methods|tests|tables|commits|contributors|importers|implementations)\b/g;

export type Fault = Pick<Draft, "rule" | "evidence" | "message" | "fix"> & { line: number };

/** `facts` is all that the helper measured: a count must come from there. Lines are those of `prose`. */
export async function proseFaults(
  prose: string,
  path: string,
  facts: string,
  repository: Repository,
): Promise<Fault[]> {
  const faults: Fault[] = await staleClaims(repository, path, prose, { isStrict: true });
  const lineAt = (offset: number): number => prose.slice(0, offset).split("\n").length;
  const { spans, prose: runs } = readDocument(path, prose);

  for (const { text, offset, context } of spans) {
    if (!CODE_NAME.test(text) || repository.files.endingWith(text).length > 0) continue;
    const missing = text.match(/\w+/g)?.find((word) => !repository.words.has(word));
    if (!missing || isPlaceholder(text) || isDisowned(context) || isForbidden(context) || isToBeCreated(context))
      continue;
    if (/^(?:camel|Pascal|lowerCamel|UpperCamel)Case$/.test(text)) continue;
    const message = `No file outside the documents has the name ${code(missing)}.`;
    faults.push({
      rule: "symbol",
      line: lineAt(offset),
      evidence: text,
      message,
      fix: "Use the name as the code spells it.",
    });
  }
  const measured = new Set([...facts.matchAll(/\d[\d,]*/g)].map(([number]) => number.replaceAll(",", "")));
  for (const { bare, offset } of runs) {
    for (const { 0: evidence, 1: number = "", index } of bare.matchAll(COUNT)) {
      if (measured.has(number.replaceAll(",", ""))) continue;
      const message = `"${evidence}" is not a number that the helper measured.`;
      faults.push({
        rule: "count",
        line: lineAt(offset + index),
        evidence,
        message,
        fix: "Leave the count out, or take it from the facts.",
      });
    }
  }
  return [...faults.filter(({ rule }) => rule !== "size"), ...shapeFaults(prose)];
}

function shapeFaults(prose: string): Fault[] {
  const faults: Fault[] = [];
  const add = (rule: string, line: number, message: string, fix: string): void => {
    faults.push({ rule, line, evidence: prose.split("\n")[line - 1] ?? "", message, fix });
  };
  // A rule before it keeps a leading `---` from reading as front matter. A heading after it shows whether all is closed.
  const { tree } = parseMarkdown(`***\n${prose}\n\n### end`);
  for (const node of descendants(tree)) {
    if (node.type === "heading" && node.depth <= 2)
      add("structure", lineOf(node) - 1, "Prose may not start a section of its own.", "Use ### or a list.");
    if (node.type === "html" && node.value.includes("bearings:"))
      add(
        "structure",
        lineOf(node) - 1,
        "Prose may not hold our markers.",
        "Send only the text that stands outside them.",
      );
  }
  if (tree.children.at(-1)?.type !== "heading")
    add("structure", 1, "A code fence or a comment is never closed.", "Close it.");
  const secretLine = prose.split("\n").findIndex(hasTokenShape);
  if (secretLine >= 0)
    add("secret", secretLine + 1, "This looks like a credential.", "Name the variable that holds it instead.");
  return faults;
}
