import { isSecretLiteral } from "../literals.ts";
import type { Pipeline, Variable } from "../model.ts";
import { allVariables, assignmentsOf, commandsOf } from "../queries.ts";
import type { Rule } from "../rule.ts";
import { soundsSecret } from "../taint.ts";
import { descendants, get, itemsAt, type Node, nameAt, pairsOf, scalarAt, textAt } from "../yaml/nodes.ts";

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

export function secretNamedSettings(pipeline: Pipeline): Variable[] {
  const written = pipeline.platform === "jenkins" ? allVariables(pipeline) : pipeline.documents.flatMap(settingsIn);
  return [...written, ...commandsOf(pipeline).flatMap(assignmentsOf)].filter(({ name }) => soundsSecret(name));
}

/** Every `name: value` anywhere in the file, but for the variables of throwaway service containers. */
function settingsIn(document: Node): Variable[] {
  const nodes = descendants(document);
  const services = nodes.flatMap((node) => [
    ...itemsAt(node, "services"),
    ...pairsOf(get(node, "services")).map(({ value }) => value),
    ...itemsAt(node, "docker").slice(1),
  ]);
  const skipped = new Set(
    services.flatMap((service) => ["env", "environment", "variables"].flatMap((key) => descendants(get(service, key)))),
  );
  return nodes.flatMap((node) => {
    if (node.kind !== "mapping" || skipped.has(node)) return [];
    const listed = scalarAt(node, "value");
    const pairs = node.pairs.map(({ key, value }) => ({ name: key.text, at: nameAt(value, "value") }));
    return [...pairs, { name: textAt(node, "name"), at: listed }].flatMap(({ name, at }) =>
      at ? [{ name, value: at.text.trim(), at }] : [],
    );
  });
}
