// The words of a document that may name a file, a folder, a pattern or a symbol.

import { VERIFY_LIMITS } from "../../core/limits/verify.ts";
import { extensionOf } from "../../core/paths.ts";
import { languageOf } from "../../scan/languages/catalog.ts";
import type { Repository } from "../repository/repository.ts";
import { type Command, commandsOf, createdBy } from "./commands.ts";
import { isDisowned, isElsewhere, isForbidden, isToBeCreated, isUnwanted } from "./cues.ts";
import type { Context, Document } from "./document.ts";

const OTHER_EXTENSIONS =
  /^\.(?:txt|csv|tsv|ini|cfg|conf|env|example|sample|template|lock|mod|sum|work|sln|slnx|properties|png|jpe?g|gif|svg|webp|ico|pdf|snap|bat|cmd|nix|bzl|cmake|adoc|tmpl|tpl|j2|wasm|db|sqlite|po|plist|patch|jsonl|njk|liquid|ipynb)$/;
const PATH_CHARACTERS = /^[\p{L}\p{N}\p{M}_.@$+~*?,{}()[\]<>‹›…%/-]+$/u;
const SYMBOL_SUFFIX = /^(.+?)(?:::|:|#)([A-Za-z_$][\w$]*(?:(?:\.|::|#)[A-Za-z_$][\w$]*)*[?!]?)(?:\(.*\)|\[.*\])?$/;
const LINE_SUFFIX = /(?::|#L)\d+(?:[-–:,]L?\d+)*$/;
/** Their arguments are refs, patterns, images, packages, or files that need not exist. */
const NOT_FILE_ARGUMENTS =
  /^(?:git|gh|echo|printf|curl|wget|docker|podman|kubectl|helm|ssh|scp|rm|rmdir|sed|awk|jq|export|brew|apt|apt-get|gem|composer|open|test|\[\[?|for)$/;
const PACKAGE_VERBS = /^(?:add|i|install|get|create|init|new|require|uninstall|remove|dlx)$/;

export interface PathClaim {
  /** Without a line number or a symbol. */
  path: string;
  offset: number;
  /** What a `file:Name` adds. */
  symbol?: { name: string; offset: number };
  /** Everything of the claim as written. */
  written: string;
  place: Command["place"];
  /** Its position shows that it is a path, whatever it looks like. */
  isSurelyPath: boolean;
  /** A cue says that it need not exist. */
  isExcused: boolean;
  context: Context;
}

export function hasFileExtension(path: string): boolean {
  return extensionOf(path) !== "" && (languageOf(path) !== undefined || OTHER_EXTENSIONS.test(extensionOf(path)));
}

export const isGlob = (path: string): boolean => /\*|\{[^}]*,[^}]*\}/.test(path);

/** Null for a word that cannot be a path in the repository. */
function asClaim(written: string, offset: number, context: Context): PathClaim | null {
  if (written.length > VERIFY_LIMITS.claimCharacters) return null;
  const [, file = "", name] = SYMBOL_SUFFIX.exec(written.replace(LINE_SUFFIX, "")) ?? [];
  const hasSymbol = name !== undefined && hasFileExtension(file);
  const whole = hasSymbol ? file : written.replace(LINE_SUFFIX, "").replace(/(\.mdx?)#.*/, "$1");
  const path = /^[\w.-]+(?:\\[\w.-]+)+$/.test(whole) && hasFileExtension(whole) ? whole.replaceAll("\\", "/") : whole;
  if (!PATH_CHARACTERS.test(path) || /^[-/~@$]/.test(path) || !/[\p{L}]/u.test(path)) return null;
  if (!path.includes("/") && !hasFileExtension(path) && !/^\.[\w.-]{3,}$/.test(path)) return null;
  const symbol = hasSymbol ? { name, offset: offset + written.indexOf(name, file.length) } : undefined;
  const isExcused = isDisowned(context) || isToBeCreated(context) || isUnwanted(context);
  return { path, offset, symbol, written, place: null, isSurelyPath: false, isExcused, context };
}

function commandClaims(command: Command): PathClaim[] {
  const { words, place, created, context, isInFence } = command;
  const [program = "", ...args] = words.map(({ text }) => text);
  const made = [...created, ...createdBy(program, args)].map((path) => path.replace(/^\.\/|\/$/g, ""));
  const installsPackages = args.slice(0, 2).some((arg) => PACKAGE_VERBS.test(arg)) && !args.includes("-r");
  const isComposeFile = (at: number): boolean =>
    /^(?:docker|podman)$/.test(program) &&
    args[0] === "compose" &&
    args[at - 2] === "-f" &&
    /\.ya?ml$/.test(args[at - 1] ?? "");
  const checked =
    NOT_FILE_ARGUMENTS.test(program) || installsPackages
      ? words.filter((_, at) => at === 0 || isComposeFile(at))
      : words;
  return checked.flatMap(({ text, offset }, at) => {
    const isCd = program === "cd" && at === 1;
    const claim = asClaim(isCd && !text.includes("/") ? `${text}/` : text, offset, context);
    if (!claim || (/^(?:grep|rg|find)$/.test(program) && at === 1)) return [];
    const path = isCd ? text : claim.path;
    const isMade = made.some((other) => `${path.replace(/^\.\//, "")}/`.startsWith(`${other}/`));
    // A fence's remarks describe the command, and say little about whether its files exist.
    const isExcused =
      isMade || (isInFence ? isElsewhere(context) || /\be\.g\.|\bexample\b/i.test(context.before) : claim.isExcused);
    const isSurelyPath = isCd || text.startsWith("./");
    return [{ ...claim, path, written: text, place, isSurelyPath, isExcused: isExcused || isForbidden(context) }];
  });
}

const known = new WeakMap<Document, PathClaim[]>();

export function pathClaimsOf(document: Document, repository: Repository): PathClaim[] {
  const claims = known.get(document) ?? readClaims(document, repository);
  known.set(document, claims);
  return claims;
}

function readClaims(document: Document, repository: Repository): PathClaim[] {
  const inSpans = document.spans.flatMap(({ text, offset, context }) => asClaim(text, offset, context) ?? []);
  const inProse = document.prose.flatMap(({ bare, offset, contextAt }) =>
    [...bare.matchAll(/[^\s"'“”|\ue000]+/g)].flatMap(({ 0: word, index }) => {
      if (!word.includes("/") || word.length > VERIFY_LIMITS.claimCharacters) return [];
      const [, opening = "", inner = ""] = /^(\(?\*{0,2}\(?)(.*?)[*).,;:!?]*$/.exec(word) ?? [];
      const start = index + opening.length;
      const claim = asClaim(inner.replaceAll("\\_", "_"), offset + start, contextAt(start, start + inner.length));
      return claim && hasFileExtension(claim.path) ? [claim] : [];
    }),
  );
  const declared = [...document.globs, ...document.declaredPaths].map(({ text, offset, context }) => ({
    path: text.replace(/^\//, ""),
    offset,
    written: text,
    place: null,
    isSurelyPath: true,
    isExcused: false,
    context,
  }));
  // A name with a space in it reads as a command, unless the repository has it.
  const spaced = document.spans.filter(
    ({ text }) => /\s/.test(text) && repository.files.endingWith(text.replace(/\/$/, "")).length > 0,
  );
  const commands = commandsOf(document, repository).filter(
    ({ script, isInFence }) => isInFence || !spaced.some(({ text }) => text === script),
  );
  return [...inSpans, ...inProse, ...declared, ...commands.flatMap(commandClaims)];
}
