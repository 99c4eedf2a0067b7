// Words that show that what looks like a claim is none.

import { CODE, type Context } from "./document.ts";

const EXAMPLE = /\b(?:e\.g\b|eg\b|ex[.:]|for (?:example|instance)|examples?\s*[*_]*:|such as|like\b)/i;
const ABSENT =
  /\b(?:removed|deleted|renamed|formerly|previously|no longer|used to (?:be|live|have)|(?:was|were|been) (?:moved|replaced|dropped)|optional(?:ly)?|if (?:\S+ ){0,3}(?:exists?|present|available|missing|absent|needed)|(?:when|where|unless) (?:\S+ ){0,2}(?:exists?|present)|(?:not|n't) (?:yet )?exist|not yet|planned|proposed|git-?ignored|untracked|not (?:committed|checked in|tracked))\b/i;
const ABSENT_AFTER =
  /\b(?:instead of|rather than|(?:migrated?|moved|upgraded?|switched|ported) (?:away )?from|replac(?:es|ed|ing)|there (?:is|are) no)\b/i;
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
const CREATED_LATER = /^[^.;]{0,30}\b(?:will be|is|are|gets?) (?:auto-?|automatically )?(?:created|written)\b/i;
const CREATION_LEAD =
  /\b(?:create|generate|produce|write)s?\b[^.]{0,40}(?:following|these|files?|structure|layout)[^.]{0,30}:|\b(?:creates|generates|produces|outputs)[*_]*:/i;

const FORBIDS =
  /\b(?:never|don['’]t(?! forget)|do not(?! forget)|avoid|not(?! forget)|no need|instead of|rather than|wrong|bad|incorrect)\b|[❌🚫✗]/iu;
const FORBIDDEN_AFTER =
  /^[^.;]{0,40}(?:\b(?:not (?:allowed|supported|work)|won['’]t work|n['’]t work|forbidden|wrong|will (?:break|fail)|breaks|fails)\b|[❌🚫])/iu;

/** Emphasis would part the words of a cue. */
const plain = (text: string): string => text.replace(/[*_]+/g, "").replace(/\s+/g, " ");

export function isElsewhere({ before, after, lead }: Context): boolean {
  const sentence = plain(`${before}${CODE}${after}`);
  return [sentence, plain(lead)].some((text) => ELSEWHERE.test(text) || NAMED_REPOSITORY.test(text));
}

export const isExample = ({ before }: Context): boolean => EXAMPLE.test(plain(before));

/** An example, something absent on purpose, or a remark about another repository. */
export function isDisowned(context: Context): boolean {
  const [before, after] = [plain(context.before), plain(context.after)];
  if (isExample(context) || ABSENT_AFTER.test(before) || DENIED.test(before)) return true;
  return ABSENT.test(`${before}${CODE}${after}`) || ABSENT.test(plain(context.lead)) || isElsewhere(context);
}

/** "Create `a.ts`", but not "Add routes in `src/routes/`". */
export function isToBeCreated({ before, after, lead }: Context): boolean {
  return (
    DIRECT_OBJECT.test(before) ||
    DESTINATION.test(plain(before)) ||
    CREATED_LATER.test(after) ||
    CREATION_LEAD.test(lead)
  );
}

/** "Never run `yarn`". Only for commands: "never edit `a.ts`" does claim that the file exists. */
export function isForbidden({ before, after, lead }: Context): boolean {
  return FORBIDS.test(plain(before)) || FORBIDDEN_AFTER.test(plain(after)) || FORBIDS.test(plain(lead));
}

const PLACEHOLDER_SYNTAX = /[<>‹›…$%]|\{[^,}]*\}|\[[^\]]*\]|\.\.\.|(?:^|\/):\w|(?:^|\/)path\/|X{3}|x{3}|N{3}|YYYY/;
const PLACEHOLDER_WORD =
  /^(?:foo|foobar|baz|qux|my|your|some|xyz|abc|here|specific|whatever|something|myapp|filename)$/;
const PLACEHOLDER_SEGMENT =
  /^(?:bar|[xyXYN]|(?:test_)?(?:file|name)|new[-_]?(?:feature|file|thing|module|component|page|tool)|\w+(?:[-_]name|Name))$/;

export function isPlaceholder(text: string): boolean {
  if (PLACEHOLDER_SYNTAX.test(text)) return true;
  const words = text
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .split(/[^a-z]+/);
  const stems = text.split("/").map((segment) => segment.replace(/\..*/, ""));
  return words.some((word) => PLACEHOLDER_WORD.test(word)) || stems.some((stem) => PLACEHOLDER_SEGMENT.test(stem));
}
