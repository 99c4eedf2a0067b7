import { existsSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { unique } from "../../core/collections.ts";
import { anchorsOf, parseMarkdown } from "../../core/formats/markdown.ts";
import { isUnder, joinPath, parentOf } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { isExample, isPlaceholder } from "../document/cues.ts";
import type { Document, Piece } from "../document/document.ts";
import { hasFileExtension } from "../document/paths.ts";
import type { Repository } from "../repository/repository.ts";
import { rewritten, suggestName, suggestPath } from "../suggest.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

const OTHER_SITE = /^(?!mdc:)(?:[a-z][a-z0-9+.-]*:(?!\d)|\/\/|~|www\.)/i;

export const linkRule: Rule = {
  id: "link",
  check: (document, repository) =>
    document.links
      .filter(({ text }) => text !== "" && !OTHER_SITE.test(text.replace(/^mdc:(?=\w+:)/, "")))
      .map((link) => checkLink(link, document, repository)),
};

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function checkLink(link: Piece, document: Document, repository: Repository): Verdict {
  const { files, history } = repository;
  const { offset } = link;
  const [, prefix = "", written = "", fragment = ""] = /^(mdc:\/?|\/)?([^#?]*)[^#]*#?(.*)$/s.exec(link.text) ?? [];
  const path = decoded(written)
    .replaceAll("\\", "/")
    .replace(/:\d+(?:-\d+)?$/, "");
  if (path === "" && prefix === "") return checkHeading(link, decoded(fragment), document.markdown?.tree, "this file");
  if (isAbsolute(document.path) && existsSync(resolve(dirname(document.path), path))) return ok(offset);

  const places = [document.path, ...document.aliases].filter((place) => !isAbsolute(place));
  const bases = prefix
    ? unique(["", ...document.bases])
    : unique([...places.map(parentOf), document.bases[0] ?? "", ""]);
  const candidates = bases.map((base) => joinPath(base, path));
  const target = candidates.flatMap((full) => [full, `${full}.md`]).find((full) => files.exists(full));
  if (target !== undefined) {
    const text = fragment && target.endsWith(".md") ? repository.tree.text(target) : "";
    return text ? checkHeading(link, decoded(fragment), parseMarkdown(text).tree, code(target)) : ok(offset);
  }

  // `../../issues` climbs out of the repository on a forge, and `/login` is a page of the product.
  const [nearest = ""] = candidates;
  if (isUnder("..", nearest) || candidates.some((full) => !isUnder("..", full) && files.mayBeAbsent(full)))
    return unknown(offset);
  const startsInRepository = files.isFolder(joinPath(bases[0] ?? "", path.split("/")[0] ?? ""));
  const looksLikeFile =
    prefix === "/"
      ? startsInRepository || /^[^/]+\.md$/.test(path)
      : hasFileExtension(path) || path.endsWith("/") || startsInRepository;
  const isMeant = looksLikeFile && !isPlaceholder(path) && !isExample(link.context);
  if (!isMeant && !candidates.some((full) => history.had(full))) return unknown(offset);

  const suggestion = suggestPath(joinPath(path), bases, repository);
  const start = offset + prefix.length;
  const isEditable = suggestion?.isCertain && document.text.startsWith(written, start);
  const encoded = (name: string): string =>
    name.replace(/[ ()]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
  return {
    status: "stale",
    offset,
    evidence: link.text,
    severity: "medium",
    message: `The link to ${code(path)} leads nowhere.`,
    suggestion: suggestion?.path ?? null,
    edit: isEditable ? { start, end: start + written.length, text: encoded(rewritten(path, suggestion)) } : undefined,
  };
}

function checkHeading(
  { text, offset }: Piece,
  fragment: string,
  tree: Parameters<typeof anchorsOf>[0] | undefined,
  where: string,
): Verdict {
  if (!tree || /^(?:top|L\d+(?:-L\d+)?|)$/.test(fragment)) return ok(offset);
  const anchors = anchorsOf(tree);
  const wanted = fragment.toLowerCase().replace(/^user-content-/, "");
  if (anchors.has(wanted)) return ok(offset);
  const message = `There is no heading ${code(`#${fragment}`)} in ${where}.`;
  return {
    status: "stale",
    offset,
    evidence: text,
    severity: "medium",
    message,
    suggestion: suggestName(wanted, anchors),
  };
}
