import { statSync } from "node:fs";
import { Document, Scalar, visit } from "yaml";
import { compareText, uniqueBy } from "../../../core/collections.ts";
import { lineEnding, withLineEnding } from "../../../core/lines.ts";
import { pathInside, stemOf } from "../../../core/paths.ts";
import { readText, tryReadText } from "../../../core/text.ts";
import { asRecord, asString } from "../../../core/values.ts";
import { oneLine, truncate } from "../../../core/wording.ts";
import { writeAtomic, writeText } from "../../../core/write.ts";
import { readHead, setFields } from "../../fields.ts";
import { namesIn, storedAt } from "../../store-files.ts";
import type { SitePage } from "../content/page.ts";
import type { Site } from "../content/site.ts";
import { annotationFolder, noteKey } from "./names.ts";
import { type Note, type NoteStore, oldestFirst, type Position, readNote, type Selector } from "./note.ts";
import { belongsTo, keysOf } from "./places.ts";

const TITLE_CHARACTERS = 60;

export function readSelector(value: unknown): Selector {
  const text = (key: string): string => asString(asRecord(value)[key]) ?? "";
  return { type: "TextQuoteSelector", exact: text("exact"), prefix: text("prefix"), suffix: text("suffix") };
}

export function readPosition(value: unknown): Position | undefined {
  const [start = -1, end = -1] = ["start", "end"].map((key) => Number(asRecord(value)[key] ?? -1));
  const isRange = Number.isSafeInteger(start) && Number.isSafeInteger(end) && start >= 0 && end >= start;
  return isRange ? { type: "TextPositionSelector", start, end } : undefined;
}

function filesOf(site: Site, page: SitePage): string[] {
  return keysOf(site, page)
    .map(annotationFolder)
    .flatMap((folder) => namesIn(site.wiki, folder).map((name) => `${folder}/${name}`))
    .flatMap((path) => (path.endsWith(".md") && storedAt(site.wiki, path)) || []);
}

const idOf = (file: string): string => stemOf(file.replaceAll("\\", "/"));

async function readAnnotation(file: string): Promise<Note[]> {
  const text = tryReadText(file) ?? "";
  const { fields, bodyStart } = await readHead(text);
  // With no front matter, nothing says who may see it.
  if (bodyStart === 0) return [];
  const body = withLineEnding(text.slice(bodyStart), "\n").replace(/^\n+/, "").trimEnd();
  const note = readNote(idOf(file), { ...fields, body });
  return [{ ...note, selector: readSelector(fields.selector), position: readPosition(fields.position) }];
}

/** Every text is quoted on one line, so that no reader takes it for a number, and a quoted `---` ends nothing. */
function frontMatter(fields: Record<string, unknown>): string {
  const document = new Document(fields);
  visit(document, {
    Scalar(key, node) {
      if (key === "value" && typeof node.value === "string") node.type = Scalar.QUOTE_DOUBLE;
    },
  });
  const yaml = document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `---\n${yaml.replace(/[\u007f-\u009f\u2028\u2029\ufffe\uffff]/g, escaped)}---\n`;
}

export const annotations: NoteStore = {
  async list(site, page) {
    // Times are kept to the second, so the order of writing breaks ties.
    const files = filesOf(site, page)
      .map((file) => ({ file, writtenAt: statSync(file).mtimeMs }))
      .sort((a, b) => a.writtenAt - b.writtenAt || compareText(a.file, b.file));
    const notes = (await Promise.all(files.map(({ file }) => readAnnotation(file)))).flat();
    return uniqueBy(notes, ({ id }) => id)
      .filter((note) => belongsTo(site, page, note, annotationFolder))
      .sort(oldestFirst);
  },

  add(site, page, { id, body, status, created, author, visibility, selector, position, replies_to }) {
    const title = truncate(oneLine(body), TITLE_CHARACTERS);
    const head = { title, slug: id, type: "annotation", status, created, updated: created, author, visibility };
    const fields = { ...head, page: page.address, selector, position, replies_to };
    const file = pathInside(site.wiki.root, `${annotationFolder(noteKey(page.address))}/${id}.md`);
    writeAtomic(file, `${frontMatter(fields)}\n${body}\n`);
    return { id, ...fields, body };
  },

  async change(site, page, id, { body, ...fields }) {
    for (const file of filesOf(site, page).filter((candidate) => idOf(candidate) === id)) {
      const { text } = readText(file);
      const { bodyStart } = await readHead(text);
      if (body === undefined) writeText(file, setFields(text, fields));
      else {
        // The title repeats the note's first words, which must not outlive it.
        const head = setFields(text.slice(0, bodyStart), {
          ...fields,
          title: truncate(oneLine(body), TITLE_CHARACTERS),
        });
        writeText(file, head + withLineEnding(`\n${body}\n`, lineEnding(text)));
      }
    }
  },
};
