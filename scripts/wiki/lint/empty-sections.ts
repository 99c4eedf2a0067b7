import { LineIndex } from "../../core/lines.ts";
import { isFrozen, isIndexOrLog } from "../layout.ts";
import type { LinkedPage } from "../model.ts";
import { isScaffolded } from "../pages.ts";
import { inProject, type Wiki } from "../wiki.ts";

export interface EmptySection {
  file: string;
  line: number;
  title: string;
}

/** It is filled when the action is closed. */
const FILLED_LATER = /^resolution log$/i;

/** Headings with nothing under them but comments. They are no fault in a draft, so they are listed and not findings. */
export function emptySections(wiki: Wiki, page: LinkedPage): EmptySection[] {
  const { path, text, outline } = page;
  if (isFrozen(wiki.config, path) || isIndexOrLog(wiki.config, path) || isScaffolded(page)) return [];
  const isBlank = (section: string): boolean => !/\S/.test(section.replace(/^.*|<!--[\s\S]*?(?:-->|$)/g, ""));
  const empty = outline.sections.filter(
    ({ title, start, end }) => !FILLED_LATER.test(title) && isBlank(text.slice(start, end)),
  );
  if (empty.length === 0) return [];
  const lines = new LineIndex(text);
  return empty.map(({ title, start }) => ({ file: inProject(wiki, path), line: lines.lineAt(start), title }));
}
