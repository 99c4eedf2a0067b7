// An existing genome: what in it belongs to the user or the model, and so survives an update.

import { isMap, isNode, isScalar, isSeq } from "yaml";
import { UserError } from "../../core/errors.ts";
import { parseYamlDocument, yamlValue } from "../../core/formats/yaml.ts";
import { LineIndex } from "../../core/lines.ts";
import { GENOME_FILE } from "../../core/own-documents.ts";
import { joinPath } from "../../core/paths.ts";
import { asList, asRecord, asString, asStrings, dig } from "../../core/values.ts";

export const CATEGORIES = ["system_architecture", "api_reference", "component_guides", "testing"] as const;

export interface Stored {
  data: Record<string, unknown>;
  hints: string[];
  authoritative: string[];
  /** Documents that the user has said are not authoritative. */
  dismissed: string[];
  /** The model's verdict on whether each document reads as authoritative. */
  tone: Record<string, unknown>;
  reasoning: Map<string, string>;
}

const MAPPINGS = [
  [],
  ["purpose"],
  ["file_structure"],
  ["architecture"],
  ["semantic_map"],
  ["documentation_map"],
  ["documentation_map", "authoritative"],
];

/** A genome that is not shaped as one is an error with its line: writing into it could lose what it holds. */
export function readStored(text: string): Stored {
  const document = parseYamlDocument(text, GENOME_FILE);
  const expect = (path: string[], fits: (node: unknown) => boolean, shape: string): void => {
    const node = path.length > 0 ? document.getIn(path, true) : document.contents;
    if (!isNode(node) || fits(node) || (isScalar(node) && node.value === null)) return;
    const line = new LineIndex(text).lineAt(node.range?.[0] ?? 0);
    throw new UserError(`${path.join(".") || "the top level"} is not ${shape}`, {
      file: GENOME_FILE,
      line,
      remedy: "Mend it; nothing was written",
    });
  };
  for (const path of MAPPINGS) expect(path, isMap, "a mapping");
  for (const path of [
    ["navigation_hints"],
    ...CATEGORIES.map((category) => ["documentation_map", "authoritative", category]),
  ])
    expect(path, isSeq, "a list");

  const data = asRecord(yamlValue(document, GENOME_FILE));
  const map = asRecord(data.documentation_map);
  const entries = Object.values(asRecord(map.authoritative)).flatMap(asList);
  const reviewed = asList(map.pending_review).flatMap((entry): [string, string][] => {
    const [path, reasoning] = [asString(dig(entry, "path")), asString(dig(entry, "ai_reasoning"))];
    return path && reasoning ? [[path, reasoning]] : [];
  });
  return {
    data,
    // Unquoted, "Payments: src/pay" is a mapping of one entry.
    hints: asList(data.navigation_hints).map(
      (hint) =>
        asString(hint) ??
        Object.entries(asRecord(hint))
          .map((pair) => pair.join(": "))
          .join(", "),
    ),
    authoritative: entries
      .flatMap((entry) => asString(entry) ?? asString(dig(entry, "path")) ?? [])
      .map((path) => joinPath(path)),
    dismissed: asStrings(map.dismissed),
    tone: asRecord(map.tone),
    reasoning: new Map(reviewed),
  };
}
