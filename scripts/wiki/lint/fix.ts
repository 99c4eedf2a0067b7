import { applyEdits, type Edit } from "../../core/lines.ts";
import { indexRewrite } from "../edit/index-entries.ts";
import { pathNamed } from "../edit/paths.ts";
import { type Rewrite, saveAll } from "../edit/save.ts";
import { ITEM_KINDS } from "../items.ts";
import { itemKindOf } from "../layout.ts";
import { buildGraph, isKnowledge } from "../links/graph.ts";
import { isWithin, sectionsCalled } from "../links/outline.ts";
import { encodeDestination, routeFrom } from "../links/resolver.ts";
import type { LinkedPage, WikiModel } from "../model.ts";
import { linkFrom } from "../sections.ts";
import { inProject } from "../wiki.ts";

export interface Fixed {
  rule: "not-indexed" | "related-files";
  file: string;
}

/** A list item or line that opens with a path, bare or in a code span. */
const BARE_PATH = /^([ \t]*(?:(?:[-*+]|\d+\.)[ \t]+)?)(?:`([^`\r\n]+)`|([^\s`[\]<>]*[^\s`[\]<>.,:;]))/gm;

function linkBarePaths({ wiki }: WikiModel, page: LinkedPage): Edit[] {
  const kind = itemKindOf(page.path);
  if (!kind) return [];
  const sections = sectionsCalled(page.outline, ["Related files", ...ITEM_KINDS[kind].linkSections]);
  return [...page.text.matchAll(BARE_PATH)].flatMap(({ index, 0: whole, 1: lead = "", 2: span, 3: bare }) => {
    const [name, start, end] = [span ?? bare ?? "", index + lead.length, index + whole.length];
    // A code span on its own is a hidden range of just that size. A larger one is a fence or a comment.
    const isInCode = page.outline.hidden.some(
      ([from, to]) => from <= start && start < to && (from < start || to > end),
    );
    if (!isWithin(sections, start) || isInCode || !/\w[./]|\.\w/.test(name)) return [];
    const target = pathNamed(wiki, name.replace(/:\d+(?:-\d+)?$/, ""), page.path);
    if (target === null) return [];
    const text = span
      ? `[\`${span}\`](${encodeDestination(routeFrom(page.path, target))})`
      : linkFrom(page.path, target, name);
    return { start, end, text };
  });
}

/** Adds index entries, and turns bare related paths into links. */
export function applyFixes(model: WikiModel, isInScope: (file: string) => boolean): Fixed[] {
  const { wiki } = model;
  const pages = model.pages.filter((page) => !page.fault && isInScope(inProject(wiki, page.path)));
  const { inbound } = buildGraph(wiki.config, model.pages);
  const unlisted = pages.filter(
    (page) => isKnowledge(wiki.config, page) && !inbound.get(page.path)?.includes(wiki.config.index.path),
  );
  const linked = pages.flatMap((page): Rewrite[] => {
    const edits = linkBarePaths(model, page);
    return edits.length > 0 ? [{ path: page.path, text: applyEdits(page.text, edits) }] : [];
  });
  saveAll(wiki, [...linked, ...(unlisted.length > 0 ? [indexRewrite(wiki, unlisted)] : [])]);
  return [
    ...unlisted.map(({ path }): Fixed => ({ rule: "not-indexed", file: inProject(wiki, path) })),
    ...linked.map(({ path }): Fixed => ({ rule: "related-files", file: inProject(wiki, path) })),
  ];
}
