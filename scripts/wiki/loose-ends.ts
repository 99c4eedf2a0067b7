import { LineIndex, splitLines } from "../core/lines.ts";
import { oneLine, truncate } from "../core/wording.ts";
import { isWithin, type Outline, proseOf, sectionsCalled } from "./links/outline.ts";

export interface LooseEnd {
  line: number;
  text: string;
}

/** Not as part of a name or an address, nor where the text is about such markers, as in "TODO items". */
const MARKERS = /(?<![\w/.=-]|\S#)(?:TODO|TBD|XXX|FIXME)(?![\w/-]|\.\w| (?:item|list|comment|marker|app)s?\b)/g;

const PERSON = "(?:legal|owner|founder|management|manager|finance|board|executive|human|client|customer|manual)";
const CONSENT = "(?:signature|sign-?off|countersignature)";
const WAITING = "(?:awaiting|awaits|pending|waiting (?:for|on)|blocked (?:on|by))";
const WAITS_ON_PERSON = new RegExp(
  [
    `\\b${WAITING} (?:[\\w'’-]+ ){0,2}(?:${CONSENT}|approval)\\b`,
    `\\b${WAITING} (?:the |a )?${PERSON}(?:['’]s)? (?:review|decision|payment)\\b`,
    `\\b(?:needs?|requires?) (?:an? |the )?(?:${PERSON}(?:['’]s)? )?${CONSENT}\\b(?! (?:header|check|verif|algorithm))`,
    `\\bneeds? (?:an? |the )?${PERSON}(?:['’]s)? approval\\b`,
    "\\b(?:project )?owner (?:must|needs to|has to) (?:sign|pay|approve|purchase|register|open)\\b",
  ].join("|"),
  "gi",
);

function linesMatching(pattern: RegExp, text: string, outline: Outline): LooseEnd[] {
  const matches = [...proseOf(text, outline).matchAll(pattern)];
  if (matches.length === 0) return [];
  const exempt = sectionsCalled(outline, ["Open question"]);
  const [index, lines] = [new LineIndex(text), splitLines(text)];
  const numbers = matches.filter((match) => !isWithin(exempt, match.index)).map((match) => index.lineAt(match.index));
  return [...new Set(numbers)].map((line) => ({ line, text: truncate(oneLine(lines[line - 1] ?? ""), 160) }));
}

/** TODO, TBD, XXX and FIXME, outside code and Open questions sections. */
export const inlineTodos = (text: string, outline: Outline): LooseEnd[] => linesMatching(MARKERS, text, outline);

/** Wording that waits on a person, such as "needs a signature". */
export const waitsOnPerson = (text: string, outline: Outline): LooseEnd[] =>
  linesMatching(WAITS_ON_PERSON, text, outline);
