import { newStep, type Step, type Variable } from "../../model.ts";
import { Script, type Shell } from "../../script.ts";
import { type MaybeNode, type Node, scalarAt, textAt } from "../../yaml/nodes.ts";
import { present } from "../reader.ts";
import { branchPairs, branchScalars, branchValues } from "./branches.ts";

const SCRIPT_KEYS: Record<string, Shell> = {
  script: "unknown",
  bash: "posix",
  pwsh: "powershell",
  powershell: "powershell",
};
export const STEP_KEYS = [...Object.keys(SCRIPT_KEYS), "task", "checkout", "publish", "download"];

export function settingsOf(node: MaybeNode): Variable[] {
  return branchPairs(node).flatMap(({ key, value }) =>
    value.kind === "scalar" ? [{ name: key.text, value: value.text, at: key }] : [],
  );
}

/** One step, or one for each script that its branches give. */
export function stepsIn(node: Node): Step[] {
  const head = branchPairs(node).find(({ key }) => STEP_KEYS.includes(key.text));
  if (!head) return [];
  const isScript = head.key.text in SCRIPT_KEYS;
  const inputs = branchValues(node, "inputs");
  const step = newStep(node, {
    node,
    uses: isScript ? undefined : head.key.text === "task" ? scalarAt(head.value) : head.key,
    inputs: isScript || head.key.text === "task" ? inputs.flatMap(settingsOf) : settingsOf(node),
    variables: branchValues(node, "env").flatMap(settingsOf),
    folder: [node, ...inputs].flatMap((scope) => branchScalars(scope, "workingDirectory"))[0]?.text,
  });
  const isPowerShell = /powershell/i.test(step.uses?.text ?? "") || /^ps/i.test(textAt(inputs[0], "scriptType"));
  const inline = inputs.flatMap(branchPairs).filter(({ key }) => /^(?:script|inlineScript|inline)$/i.test(key.text));
  const bodies = isScript
    ? branchScalars(node, head.key.text)
    : inline.flatMap(({ value }) => present(scalarAt(value)));
  const taskShell = /^Python/i.test(step.uses?.text ?? "") ? "other" : isPowerShell ? "powershell" : "unknown";
  const shell = SCRIPT_KEYS[head.key.text] ?? taskShell;
  return bodies.length === 0
    ? [step]
    : bodies.map((body) => ({ ...step, script: new Script(body, "azure-pipelines", shell) }));
}
