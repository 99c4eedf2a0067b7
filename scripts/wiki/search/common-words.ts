import { lazy } from "../../core/collections.ts";
import { termsOf } from "./terms.ts";

const GRAMMAR = `a about after again all also am an and any are as at be because been before being between both but by
can could did do does doing don each for from had has have he her here him his how if in into is it its just ll may me
might more most must my no nor not now of off on once only or other our out over own re same shall she should so some
such than that the their them then there these they this those through to too under until up ve very was we were what
when where which while who whom why will with would you your`;

const OTHER_GRAMMAR = `der die das und ist ein eine nicht mit von zu den wie wir ich auf le la les et est une des du
pour que qui dans pas comment el los las es una por para con como del uma`;

const RUSSIAN_GRAMMAR =
  "как что это для или не на по из за от до мы вы он она они так при где когда почему есть пожалуйста";

/** What people say to a coding agent, whatever the subject. */
const EVERYDAY = `actually add ahead already always another answer anything anyway approach ask back bad better big
bit broken bug change check clean code come comment commit continue correct create delete didn different doesn done
edit else enough even ever everything explain fail far file find fine finish first fix format get give go going good
great happen hello help hey hi idea instead isn issue keep know last later leave let like line little long look lot
make many maybe mean move much need never new next nice nothing ok okay old one open page part perfect please probably
problem proceed pull push put question quick quite rather read ready really remove rename rest revert right run say
second see seem set show simple small something sorry sound start step still stop stuff summarise summarize sure take
tell test thank thanks thing think time today try two typo understand undo update use variable wait want wasn way well
whatever wiki without won word work worse write wrong yeah yes yet`;

const grammar = lazy(() => new Set(termsOf(GRAMMAR)));
const everyday = lazy(() => new Set(termsOf(`${EVERYDAY} ${OTHER_GRAMMAR}`)));
const russian = lazy(() => new Set(termsOf(RUSSIAN_GRAMMAR)));

/** A word that only holds a sentence together. Japanese writes those in hiragana. */
export function isGrammar(term: string): boolean {
  if (/^[\u3041-\u309f]+$/.test(term)) return true;
  return (/^[а-я]/.test(term) ? russian() : grammar()).has(term);
}

/** A word that is no reason, by itself, to bring up a page. */
export function isEveryday(term: string): boolean {
  return isGrammar(term) || everyday().has(term) || /^\d{1,2}$/.test(term);
}
