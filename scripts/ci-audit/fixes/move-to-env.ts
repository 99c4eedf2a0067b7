// The repair for script injection: the expression moves to the step's `env`, and the script reads a variable.
import { CI_LIMITS } from "../../core/limits/ci-audit.ts";
import { oneLine } from "../../core/wording.ts";
import { flowsOf, parseExpression } from "../platforms/github/expressions.ts";
import { type ScriptSite, usedName, variablesAt } from "../queries.ts";
import { contains, type Placeholder, type Script } from "../script.ts";
import { Scalar } from "../yaml/nodes.ts";
import { adding, joinRepairs, type Repair, replacing } from "./repair.ts";

export function moveToEnv(site: ScriptSite, placeholder: Placeholder): Repair | undefined {
  const { script, step } = site;
  const { body } = script;
  if (!(body instanceof Scalar) || body.isInFlow || script.shell !== "posix") return undefined;
  if (script.placeholders.length > CI_LIMITS.repairedExpressions) return undefined;
  const quoting = quotingAt(script, placeholder);
  // A plain YAML value that began with a quote would be a quoted one.
  if (!quoting || (body.style === "plain" && placeholder.start === 0)) return undefined;

  const known = knownVariable(site, placeholder.expression);
  const name = known ?? freshName(site, placeholder.expression);
  const quote = quoting === "quoted" ? "" : body.style === "double" ? '\\"' : '"';
  const edit = replacing(
    body.offsetOf(placeholder.start),
    body.offsetOf(placeholder.end - 1) + 1,
    `${quote}\${${name}}${quote}`,
  );
  if (known) return edit;
  const addition = adding(step.node, "env", name, yamlValueOf(placeholder));
  return addition && joinRepairs([edit, addition]);
}

function yamlValueOf({ expression }: Placeholder): string {
  const value = `\${{ ${expression.replace(/\s*\n\s*/g, " ")} }}`;
  return /: | #/.test(value) ? JSON.stringify(value) : value;
}

/** The same change in words, for a script that cannot be edited safely. */
export function moveToEnvByHand(site: ScriptSite, placeholder: Placeholder): string {
  const { script, step } = site;
  const { expression } = placeholder;
  const isCrowded = script.placeholders.length > CI_LIMITS.repairedExpressions;
  const name = isCrowded ? suggestedName(expression) : freshName(site, expression);
  const reading = {
    posix: `"$${name}". The shell does not expand it in single quotes or a quoted here-document`,
    powershell: `$env:${name}`,
    other: usedName(step) === "actions/github-script" ? `process.env.${name}, outside any quotes` : undefined,
    unknown: undefined,
  }[script.shell];
  return [
    "env:",
    `  ${name}: ${yamlValueOf(placeholder)}`,
    `# In the script, replace \${{ ${oneLine(expression)} }} with ${reading ?? `a read of the environment variable ${name}`}.`,
  ].join("\n");
}

/** Undefined where a variable would not be expanded, or would be run as code all the same. */
function quotingAt(script: Script, placeholder: Placeholder): "bare" | "quoted" | undefined {
  const { quotes, hereDocuments, isComplete } = script.parsed();
  if (!isComplete || /[\\$]/.test(script.body.text.charAt(placeholder.start - 1))) return undefined;
  const owns = ({ shell }: ReturnType<Script["commands"]>[number]): boolean =>
    contains(shell, placeholder) ||
    shell.redirects.some(({ hereDocument }) => hereDocument && contains(hereDocument, placeholder));
  const command = script.commands().findLast(owns);
  const interprets = command && /^(?:eval|ssh|(?:ba|z|da)?sh|python[\d.]*|node|ruby|perl)$/.test(command.program);
  if (interprets && !/^[^-].*\.\w+$/.test(command.args[0] ?? "")) return undefined;
  const hereDocument = hereDocuments.find((each) => contains(each, placeholder));
  if (hereDocument) return hereDocument.isQuoted ? undefined : "quoted";
  // Quotes around a `$(…)` do not reach into it.
  const quote = quotes.find((each) => contains(each, placeholder) && each.start >= (command?.shell.start ?? 0));
  if (!quote) return "bare";
  return quote.quote === "double" ? "quoted" : undefined;
}

/** A variable that the shell already has with this very value. */
function knownVariable(site: ScriptSite, expression: string): string | undefined {
  const visible = new Map(variablesAt(site).map(({ name, value }) => [name, value]));
  const holdsIt = ([name, value]: [string, string]): boolean =>
    `env.${name}`.toLowerCase() === expression.toLowerCase() ||
    value.replace(/^\$\{\{\s*|\s*\}\}$/g, "") === expression;
  const isUsable = ([name]: [string, string]): boolean =>
    /^[A-Za-z_]\w*$/.test(name) && !new RegExp(`\\b${name}=`).test(site.script.body.text);
  return [...visible].find((variable) => holdsIt(variable) && isUsable(variable))?.[0];
}

function suggestedName(expression: string): string {
  const parsed = parseExpression(expression);
  const path = (parsed && flowsOf(parsed)[0]?.path) ?? "value";
  const name = path
    .replace(/^github\.(?:event\.)?/, "")
    .replace("pull_request", "pr")
    .replace(/[^a-z0-9]+/g, "_")
    .toUpperCase();
  return /^[A-Z]/.test(name) && name !== "GITHUB" ? name : `EVENT_${name}`;
}

/** The same for each use of one expression, whichever of the step's findings are fixed. */
function freshName(site: ScriptSite, expression: string): string {
  const words = site.script.body.text.replace(/\$\{\{.*?\}\}/gs, "").match(/\w+/g) ?? [];
  const taken = new Set([...words, ...variablesAt(site).map(({ name }) => name.toUpperCase())]);
  let name = "";
  for (const each of new Set(site.script.placeholders.map((placeholder) => oneLine(placeholder.expression)))) {
    const base = suggestedName(each);
    name = base;
    for (let suffix = 2; taken.has(name); suffix++) name = `${base}_${suffix}`;
    if (each === oneLine(expression)) break;
    taken.add(name);
  }
  return name;
}
