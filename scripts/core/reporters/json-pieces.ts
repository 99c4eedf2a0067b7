import { maskTokens } from "../secrets.ts";
import { SCHEMA_VERSION } from "./json.ts";

const ITEMS_PER_PIECE = 100;

/** The text of `jsonReport`, in pieces, so that a result with long lists never stands in memory as one string. */
export function* jsonPieces(result: object): Generator<string> {
  // Serialised as the only field of an object, a value comes out with the right indent.
  const field = (key: string, value: unknown): string =>
    maskTokens(JSON.stringify({ [key]: value }, null, 2)).slice(1, -2);
  yield `{${field("schema_version", SCHEMA_VERSION)}`;
  for (const [key, value] of Object.entries(result)) {
    if (value === undefined) continue;
    if (!Array.isArray(value) || value.length === 0) {
      yield `,${field(key, value)}`;
      continue;
    }
    const [opening, closing] = [`\n  ${JSON.stringify(key)}: [`, "\n  ]"];
    for (let at = 0; at < value.length; at += ITEMS_PER_PIECE) {
      const items = field(key, value.slice(at, at + ITEMS_PER_PIECE)).slice(opening.length, -closing.length);
      yield `,${at === 0 ? opening : ""}${items}`;
    }
    yield closing;
  }
  yield "\n}\n";
}
