import { code } from "../../core/reporters/markdown.ts";
import { nearNames } from "../../core/similar.ts";
import { envTemplateNames, isAmbientVariable } from "../../scan/env.ts";
import { readSource } from "../../scan/read-file.ts";
import { isDisowned, isForbidden, isPlaceholder, isToBeCreated } from "../document/cues.ts";
import type { Document, Piece } from "../document/document.ts";
import type { Repository } from "../repository/repository.ts";
import { suggestName } from "../suggest.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

const SPEAKS_OF_ENVIRONMENT = /\benv(?:ironment)?s?\b|\.env\b|\benvvars?\b/i;

/** How a text speaks of variables in general. */
const ANY_VARIABLE = /^(?:ENV_)?(?:VAR(?:IABLE)?|NAME|KEY|VALUE)(?:_NAME|_?\d)?$/;

/** Libraries that build a variable's name from a prefix and a field, so that it is written nowhere. */
const BUILDS_NAMES =
  /^(?:env_prefix|SetEnvPrefix|AutomaticEnv|BaseSettings|envconfig|AddEnvironmentVariables|SpringBootApplication)$/;

export const envRule: Rule = {
  id: "env",
  async check(document, repository) {
    const verdicts: Verdict[] = [];
    for (const claim of variableClaims(document).filter(({ text }) => !isAmbientVariable(text))) {
      verdicts.push(await checkVariable(claim, repository));
    }
    return verdicts;
  },
};

function variableClaims({ spans, fences, text: whole }: Document): Piece[] {
  const named = spans.flatMap((span) => {
    const name = /^([A-Z][A-Z0-9]*(?:_[A-Z0-9]+)+)(?:=\S*)?$/.exec(span.text)?.[1];
    const { sentence, lead, topic } = span.context;
    return name && SPEAKS_OF_ENVIRONMENT.test(`${sentence} ${lead} ${topic}`) ? [{ ...span, text: name }] : [];
  });
  const shellLines = fences
    .filter(({ language }) => /^(?:sh|bash|shell|zsh|console|)$/.test(language))
    .flatMap(({ lines, context }) => lines.map((line) => ({ ...line, context })));
  const expanded = [...spans, ...shellLines].flatMap(({ text, offset, context }) =>
    [...text.matchAll(/\$\{?([A-Z][A-Z0-9_]+)\b/g)].map(({ 1: name = "", index }) => ({
      text: name,
      offset: offset + index,
      context,
    })),
  );
  // A snippet's own shell variables are set in the snippet.
  const isSetHere = ({ text }: Piece): boolean => new RegExp(`\\b${text}=|\\bfor ${text}\\b`).test(whole);
  return [...named, ...expanded.filter((claim) => !isSetHere(claim))];
}

async function checkVariable({ text: name, offset, context }: Piece, repository: Repository): Promise<Verdict> {
  const { words, history, tree } = repository;
  if (words.has(name)) return ok(offset);
  if (
    isPlaceholder(name) ||
    ANY_VARIABLE.test(name) ||
    isDisowned(context) ||
    isForbidden(context) ||
    isToBeCreated(context)
  )
    return unknown(offset);

  const isKin = (other: string): boolean => other.split("_")[0] === name.split("_")[0];
  // Only the files that hold a like word need parsing to learn whether it is a variable.
  const alike = (word: string): boolean =>
    /^[A-Z][A-Z\d_]+$/.test(word) && (isKin(word) || nearNames(name, [word]).length > 0);
  const sources = await Promise.all(words.filesWith(alike).map((path) => readSource(path, tree.text(path))));
  const inUse = [
    ...sources.flatMap(({ env_reads }) => env_reads.map((read) => read.name)),
    ...envTemplateNames(tree).keys(),
  ];
  const hasKin = inUse.some(isKin) && words.filesWith((word) => BUILDS_NAMES.test(word)).length === 0;
  if (!hasKin && !history.hadWord(name)) return unknown(offset);
  const message = `Nothing outside the documents mentions ${code(name)}.`;
  return { status: "stale", offset, evidence: name, severity: "medium", message, suggestion: suggestName(name, inUse) };
}
