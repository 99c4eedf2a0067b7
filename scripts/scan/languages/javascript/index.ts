import { LineIndex } from "../../../core/lines.ts";
import { dialectOf, type ScriptDialect, scriptParser } from "../../parsers/oxc.ts";
import type { SourceFacts } from "../../types.ts";
import { emptyFacts } from "../facts.ts";
import { readExpressions } from "./expressions.ts";
import { fileRoutes } from "./routes.ts";
import { readSymbols } from "./symbols.ts";

export async function read(original: string, path: string): Promise<SourceFacts> {
  const [text, dialect] = /\.(?:vue|svelte)$/i.test(path) ? scriptBlocks(original) : [original, dialectOf(path)];
  const parsed = (await scriptParser())?.(text, dialect);
  const lines = new LineIndex(text);
  const failure = parsed?.error ? { parse_error: `syntax error near line ${lines.lineAt(parsed.error.offset)}` } : {};
  if (!parsed || (parsed.error && parsed.program.body.length === 0)) {
    const { readDamaged } = await import("./damaged.ts");
    return { ...(await readDamaged(text, dialect)), ...failure };
  }
  const file = { text, facts: emptyFacts(), lineAt: (offset: number) => lines.lineAt(offset) };
  readSymbols(parsed.program, file);
  readExpressions(parsed.program, file);
  file.facts.routes.push(...fileRoutes(path, file.facts.symbols));
  if (text.startsWith("#!")) file.facts.has_main = true;
  return { ...file.facts, ...failure };
}

const COMMENT_OR_SCRIPT = /<!--[\s\S]*?-->|(<script\b(?:[^>"']|"[^"]*"|'[^']*')*(?<!\/)>)([\s\S]*?)<\/script>/gi;

/** A component's scripts, each on the lines where it stands. */
function scriptBlocks(component: string): [string, ScriptDialect] {
  let script = "";
  let copied = 0;
  let dialect: ScriptDialect = "jsx";
  for (const { 1: tag, 2: body = "", index } of component.matchAll(COMMENT_OR_SCRIPT)) {
    if (!tag || /\btype=["']?(?:application\/(?:ld\+)?json|text\/(?!javascript|typescript))/.test(tag)) continue;
    const language = /\blang=["']?(tsx?)/.exec(tag)?.[1];
    if (language) dialect = language as ScriptDialect;
    script += `;${component.slice(copied, index + tag.length).replace(/[^\r\n]/g, "")}${body}`;
    copied = index + tag.length + body.length;
  }
  return [script, dialect];
}
