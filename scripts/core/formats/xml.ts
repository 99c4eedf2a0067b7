import { XMLParser, XMLValidator } from "fast-xml-parser";
import { errorMessage, UserError } from "../errors.ts";

/** Elements by name, without namespace prefixes. Attributes start with `@`, and every value stays text. */
export function parseXml(text: string, file: string): unknown {
  const verdict = XMLValidator.validate(text.trimStart());
  if (verdict !== true) {
    throw new UserError("is not valid XML", { file, line: verdict.err.line, remedy: "Mend the syntax" });
  }
  const options = { ignoreAttributes: false, attributeNamePrefix: "@", removeNSPrefix: true, parseTagValue: false };
  try {
    return new XMLParser(options).parse(text);
  } catch (error) {
    throw new UserError(`cannot be read as XML (${errorMessage(error)})`, { file, remedy: "Simplify it" });
  }
}
