// An export's data comes as scripts, since a page opened from a disk may load those but may not fetch.

/** The event by which such a script hands its value over. */
export const DATA_EVENT = "bearings-data";

export const PAGES_PER_CHUNK = 16;

/** What a search result shows of a page. */
export interface ExportedPage {
  address: string;
  title: string;
  passages: string[];
}

export const dataPath = (name: string): string => `static/data/${name}.js`;

/** The value is parsed, not evaluated, so that a key such as `__proto__` stays a key. */
export function dataScript(value: unknown): string {
  const text = JSON.stringify(JSON.stringify(value)).replaceAll("<", "\\u003c");
  return `document.currentScript.dispatchEvent(new CustomEvent("${DATA_EVENT}",{detail:JSON.parse(${text})}));\n`;
}
