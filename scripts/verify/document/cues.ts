// Words that show that what looks like a claim is none.

import { CODE, type Context } from "./document.ts";
import { ABSENT_ABROAD, CREATION_ABROAD, EXAMPLE_ABROAD, FORBIDS_ABROAD } from "./other-languages.ts";

const EXAMPLE =
  /\b(?:e\.g\b|eg\b|ex[.:]|for (?:example|instance)|examples?\s*[*_]*:|such as|(?<!(?:would|['’]d) )like\b)/i;
const EXAMPLE_AFTER =
  /^[^.;]{0,20}(?:, for (?:example|instance)\W*$|\((?:an )?example\)|\bis (?:just|only) an example)/i;
const EXAMPLE_HEADING = /^\W*(?:\w+ )?examples?\W*(?:$|[:(-])/i;
/** Under these headings a document tells of the past or the future. */
const OTHER_TIME =
  /^[^\p{L}]*(?:recent (?:changes|updates)|(?:change|version|revision) history|roadmap|future (?:work|plans|\w+ments)|(?:planned|proposed)(?: \w+)?|变更记录|更新日志|変更履歴)\s*(?:\(.*\))?\W*$/iu;
/** Such a section may be a log, or say how to keep one. */
const CHANGELOG = /^\W*change ?log\b/i;
const ABSENT =
  /\b(?:removed|deleted|renamed|formerly|previously|no longer|used to (?:be|live|have)|(?:was|were|been) (?:moved|replaced|dropped|merged|folded|split|retired)|(?:is|are) (?:now )?gone|none (?:\w+ )?yet|no such (?:file|folder|directory|path|script|target)|match(?:es)? nothing|optional(?:ly)?|if (?:\S+ ){0,3}(?:exists?|present|available|missing|absent|needed)|(?:when|where|unless) (?:\S+ ){0,2}(?:exists?|present)|(?:not|\w+n['’]t) (?:yet )?exist|not yet|planned|proposed|git-?ignored|untracked|not (?:committed|checked in|tracked))\b/i;
const ABSENT_AFTER =
  /\b(?:instead of|rather than|(?<!(?:not|n['’]t|never) )ignore|(?:migrated?|moved|upgraded?|switched|ported) (?:away )?from|replac(?:es|ed|ing)|there(?: is| are|['’]s) no|(?:not|\w+n['’]t) have|(?:split|extracted) (?:out of|from))\b|\(was\b/i;
/** "no `a`", "not `a` or `b`", "the old `a`". */
const DENIED = new RegExp(
  `\\b(?:no|not|without|old|former)\\b[\\s*_,/${CODE}]*(?:(?:or|nor|in|a|an|the)\\b[\\s*_,/${CODE}]*)*$`,
  "i",
);
const ELSEWHERE =
  /\b(?:another|other|separate|different|upstream|downstream|sibling|external|companion|target|generated|scaffolded|new|consumer(?:'s)?|consuming|user(?:'s|s'|s)?|their|your own)[ -](?:\w+ )?(?:repos?|repositor(?:y|ies)|projects?|codebases?)\b/i;
const NAMED_REPOSITORY =
  /\b(?:in|from|of|see|to) (?:the )?(?!this|the|our|a\b|each|every|any|same|current|whole|entire|main|git|root)\S+ (?:repo|repository)\b(?! root)/i;

const FILLER = `(?:(?!(?:in|into|to|under|inside|within|from|for|on|at|with|via|by|using|see|then|update|edit|run)\\b)[\\w'-]+[\\s,]+){0,4}`;
const EARLIER_OBJECTS = `(?:${CODE}+[\\s,]+(?:and |or )?)*`;
const DIRECT_OBJECT = new RegExp(
  `\\b(?:creat(?:e|es|ing)|add(?:s|ing)?|generat(?:e|es|ing)|writ(?:e|es|ing)|sav(?:e|es|ing)|produces?|emits?|scaffolds?)[*_:]*\\s+${FILLER}${EARLIER_OBJECTS}[*_(]*$`,
  "i",
);
const DESTINATION =
  /\b(?:(?:saved?|saves|written|writes|creates|created|generates|outputs?|emitted|downloaded|downloads|cloned?|copy|copies|copied|rename)\b[^.;:]{0,60}\b(?:to|into|at|as|in|under)|write\b[^.;:]{0,40}\b(?:to|into)|(?:create|add)\b[^.;]{0,40}\b(?:file|folder|directory|script|page)[*_]*(?: at| as| named| called|:))[\s*_]*$/i;
const CREATED_LATER =
  /^[^.;]{0,30}\b(?:will be|is|are|gets?) (?:auto-?|automatically )?(?:created|written)\b|^[^.;]{0,10}\bcreat(?:e|ing) (?:it|them|if|when)\b/i;
const CREATION_LEAD =
  /\b(?:create|generate|produce|write)s?\b[^.]{0,40}(?:following|these|files?|structure|layout)[^.]{0,30}:|\b(?:creates|generates|produces|emits|writes)\b|\boutputs[*_]*:/i;

const FORBIDS =
  /\b(?:never|don['’]t(?! forget)|do not(?! forget)|avoid|not(?! forget)|no need|instead of|rather than|wrong|bad|incorrect)\b|[❌🚫✗]/iu;
/** Where a prohibition ends and an order starts: "if it does not pass, run", "never push without running". */
const TURN =
  /(?:[,;:—–] ?| - )(?:(?:but|then|just|always|instead) )*(?:use|run)\b|\b(?:without|before) (?:first )?running\b/i;
const FORBIDDEN_AFTER =
  /^[^.;]{0,40}(?:\b(?:not (?:allowed|supported|work)|\w+n['’]t work|forbidden|blocked|banned|prohibited|disallowed|wrong|will (?:break|fail)|breaks|fails)\b|[❌🚫])/iu;
/** What is forbidden is to bring the path into being. */
const UNWANTED =
  /\b(?:never|don['’]t|do not|must not|avoid):? (?:\w+ ){0,2}?(?:commit|check in|creat|recreat|(?:re-?)?introduc)\w*\b/i;
const BAD_EXAMPLE = /(?:[❌🚫✗]|\b(?:avoid|bad|wrong|incorrect))[\s:]*$/iu;

/** Emphasis would part the words of a cue. */
const plain = (text: string): string => text.replace(/[*_]+/g, "").replace(/\s+/g, " ");

export function isElsewhere({ before, after, lead }: Context): boolean {
  const sentence = plain(`${before}${CODE}${after}`);
  return [sentence, plain(lead)].some((text) => ELSEWHERE.test(text) || NAMED_REPOSITORY.test(text));
}

export function isExample({ before, after }: Context): boolean {
  return EXAMPLE.test(plain(before)) || EXAMPLE_AFTER.test(plain(after)) || EXAMPLE_ABROAD.test(before + after);
}

/** An examples section mixes real paths with made-up ones. */
export const isAmongExamples = ({ headings }: Context): boolean => EXAMPLE_HEADING.test(headings.at(-1) ?? "");

/** A tree drawn as advice shows what there might be. */
export const isAdvised = ({ lead, headings }: Context): boolean =>
  /\b(?:example|sample|recommended|suggested|typical|desired|ideal)\b/i.test(plain(`${lead} ${headings.at(-1) ?? ""}`));

/** An entry of a change log or a roadmap. */
function isOfOtherTime({ headings, before }: Context): boolean {
  if (headings.some((heading) => OTHER_TIME.test(heading))) return true;
  const log = headings.findIndex((heading) => CHANGELOG.test(heading));
  return log >= 0 && (/\d[.-]\d/.test(headings.slice(log).join()) || /\b[A-Z][a-z]+ed\b|\d{4}-\d\d/.test(before));
}

/** An example, something absent on purpose, or a remark about another repository. */
export function isDisowned(context: Context): boolean {
  const [before, after] = [plain(context.before), plain(context.after)];
  if (isExample(context) || ABSENT_AFTER.test(before) || DENIED.test(before)) return true;
  if (isOfOtherTime(context) || ABSENT_ABROAD.test(before + after)) return true;
  return ABSENT.test(`${before}${CODE}${after}`) || ABSENT.test(plain(context.lead)) || isElsewhere(context);
}

/** "Create `a.ts`", but not "Add routes in `src/routes/`". */
export function isToBeCreated({ before, after, lead }: Context): boolean {
  return (
    DIRECT_OBJECT.test(before) ||
    DESTINATION.test(plain(before)) ||
    CREATED_LATER.test(after) ||
    CREATION_LEAD.test(lead) ||
    CREATION_ABROAD.test(before + after)
  );
}

/** A path that should not be there: "never commit `yarn.lock`", "❌ `src/Utils.ts`". */
export function isUnwanted({ before, lead }: Context): boolean {
  const opening = plain(`${lead} ${before}`);
  const [, rest] = opening.split(UNWANTED);
  return (
    (rest !== undefined && !/[;—–]|\b(?:use|see|instead|to|in|into|under|without|before|until|unless)\b/.test(rest)) ||
    BAD_EXAMPLE.test(opening)
  );
}

/** "Never run `yarn`". Only for commands: "never edit `a.ts`" does claim that the file exists. */
export function isForbidden({ before, after, lead }: Context): boolean {
  // In "do not push, run `a`, or merge" the comma only parts a list.
  const clause = /^,? n?or\b/.test(after) ? plain(before) : (plain(before).split(TURN).at(-1) ?? "");
  const isForbiddenAfter = FORBIDDEN_AFTER.test(plain(after)) && !/\b(?:otherwise|or else|without it)\b/.test(after);
  return FORBIDS.test(clause) || isForbiddenAfter || FORBIDS.test(plain(lead)) || FORBIDS_ABROAD.test(before + after);
}

const PLACEHOLDER_SYNTAX =
  /[<>‹›…$%]|\{[^,}]*\}|\[[^\]]*\]|\.\.\.|(?:^|\/):\w|(?:^|\/)path\/|X{3}|x{3}|N{3}|YYYY|\/[A-Z_]{4,}\/|(?:^|\/)example\.\w+$/;
const PLACEHOLDER_WORD =
  /^(?:foo|foobar|baz|qux|my|your|some|xyz|abc|here|specific|whatever|something|myapp|filename)$/;
const PLACEHOLDER_SEGMENT =
  /^(?:bar|[xyXYN]|(?:test_)?(?:file|name)|test_(?:module|feature|example)|\d+[-_](?:title|description|slug)|new[-_]?(?:feature|file|thing|module|component|page|tool)|\w+(?:[-_]name|Name))$/;
/** How a guide shows the way to run some of the tests. Elsewhere these are real names. */
const ANY_TEST = /(?:^|\/)(?:tests?|spec)\/(?:path|module|package|dir|directory|folder|area)(?:\/|(?:\.\w+)*)$/;

export function isPlaceholder(text: string): boolean {
  if (PLACEHOLDER_SYNTAX.test(text) || ANY_TEST.test(text)) return true;
  const words = text
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .split(/[^a-z]+/);
  const stems = text.split("/").map((segment) => segment.replace(/\..*/, ""));
  return words.some((word) => PLACEHOLDER_WORD.test(word)) || stems.some((stem) => PLACEHOLDER_SEGMENT.test(stem));
}
