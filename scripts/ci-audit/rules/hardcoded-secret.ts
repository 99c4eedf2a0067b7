import { isSecretLiteral, SHORTEST_SECRET } from "../literals.ts";
import type { Pipeline, Variable } from "../model.ts";
import { allVariables, assignmentsOf, cached, commandsOf } from "../queries.ts";
import type { Rule } from "../rule.ts";
import { soundsSecret } from "../taint.ts";
import { descendants, get, itemsAt, type Node, nameAt, pairsOf, type Scalar, textAt } from "../yaml/nodes.ts";

export const hardcodedSecret: Rule = {
  id: "hardcoded-secret",
  category: "F",
  severity: "high",
  title: "A secret is written in the file",
  description: "Everyone who can read the repository, or its history, has the secret.",
  fix: "Rotate it, then keep the new one in the platform's secret store.",
  example: "env:\n  API_TOKEN: ${{ secrets.API_TOKEN }}",
  *check(pipeline) {
    for (const { name, value, at } of secretNamedSettings(pipeline)) {
      // `imagePullSecret: registry-login-2` names a secret that is kept elsewhere.
      const isNameOfSecret = /secret$/i.test(name) && /^[a-z]+(?:[-_.][a-z]+)+[-_.]?v?\d{1,4}$/.test(value);
      if (isSecretLiteral(value) && !isNameOfSecret) yield { at, message: `${name} is set to a literal value.` };
    }
  },
};

export const secretNamedSettings = cached((pipeline: Pipeline): Variable[] => {
  const written = pipeline.platform === "jenkins" ? allVariables(pipeline) : pipeline.documents.flatMap(settingsIn);
  return [...written, ...commandsOf(pipeline).flatMap(assignmentsOf)].filter(({ name }) => soundsSecret(name));
});

/** Every `name: value` anywhere in the file, but for the variables of throwaway service containers. */
function settingsIn(document: Node): Variable[] {
  const settings: Variable[] = [];
  const skipped = new Set<Node>();
  const add = (name: string, at: Scalar | undefined): void => {
    if (at && at.text.length >= SHORTEST_SECRET) settings.push({ name, value: at.text.trim(), at });
  };
  // Parents come before their children, so a service is known before its variables are reached.
  for (const node of descendants(document)) {
    if (node.kind !== "mapping" || skipped.has(node)) continue;
    for (const { key, value } of node.pairs) {
      add(key.text === "value" ? textAt(node, "name") : key.text, nameAt(value, "value"));
      for (const service of servicesUnder(key.text, value)) {
        for (const inner of ["env", "environment", "variables"].flatMap((name) => descendants(get(service, name))))
          skipped.add(inner);
      }
    }
  }
  return settings;
}

/** In CircleCI every container but the first is a service. */
function servicesUnder(key: string, value: Node): Node[] {
  if (key === "docker") return itemsAt(value).slice(1);
  return key === "services" ? [...itemsAt(value), ...pairsOf(value).map((pair) => pair.value)] : [];
}
