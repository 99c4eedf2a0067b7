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

/**
 * General English, which one wiki may happen to use seldom. Words that share a stem with a likely subject stay out,
 * as "important" does with "import".
 */
const ORDINARY = `able above absolutely across afraid afternoon against ago agree alone along alright although amazing
among amount annoying anybody anymore anyone anywhere apart apologise apologize apparently appear apply appreciate
around aside assume attempt avoid aware away awesome awful awkward barely basically beautiful became become began begin
behind believe below beside best beyond bigger biggest blank boring bother bottom brief briefly brilliant bring brought
broke bunch busy bye came cannot care careful carefully carry certain certainly chance cheers choice choose chose
cleaner clear clearer clearly clever close closer completely complicated concise confuse consider cool couldn couple
course crazy curious cut damn day dear decent decide deep definitely describe despite detail diff difficult directly
disagree discuss doubt down drop dumb earlier early easier easily easy effort either elaborate elsewhere end enjoy
entire entirely especially evening eventually every everybody everyone everywhere exact exactly example excellent except
excuse expect extra fact fair fairly fancy fantastic fast faster favour favor feel felt few fewer figure final finally
five focus follow forever forget forgot forward found four fresh full fully fun funny further gave given glad goes gone
goodbye got gotten grab guess half hand hang happy hard harder hardly hate haven having hear heard held hmm hold honest
honestly hope hopefully horrible hour however huge huh hurry ignore imagine immediately improve indeed inside intend
interesting itself joke kind kindly knew known large larger late lately least left less lgtm likely listen longer love
lovely luck made main manner matter meant meanwhile mention mess messy middle mind mine minor minute miss mistake moment
morning mostly myself nah near nearly neat necessary neither nicer night nobody none nope normal normally notice nowhere
obvious obviously odd often oh oops opinion option otherwise ought outside overall overkill paragraph particular pardon
past per perhaps pick piece place plain plenty point poor possible possibly prefer pretty previous proper properly
quickly quiet rarely reach real realise realize reason reasonable recent recently redo regardless remain remember remind
repeat rephrase reword rewrite rid rough roughly sad said saw scrap scratch seen sense sensible serious seriously
several shame short shorten shorter shot shouldn shown side silly similar simpler simplify simply since sit skip
slightly smaller smart somebody somehow someone sometimes somewhat somewhere soon sort speak specific spot stand stay
stick straight strange stuck stupid subtle suddenly suggest suppose surely surprise taken talk terrible third though
thought three throughout thus tidy tiny tired together told tomorrow tonight took top totally touch toward tricky
trouble true truly turn tweak twice ugh ugly unclear understood unfortunately unless unsure upon us useful useless usual
usually various verbose walk week weird welcome went weren whenever wherever whether whichever whoever whole whose wish
within wonder wonderful wording worry worst worth wouldn wow wrap written wrote yep yesterday yours yourself`;

const grammar = lazy(() => new Set(termsOf(GRAMMAR)));
const everyday = lazy(() => new Set(termsOf(`${EVERYDAY} ${OTHER_GRAMMAR}`)));
const ordinary = lazy(() => new Set(termsOf(ORDINARY)));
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

/** A word whose rarity in a wiki says little about the subject. */
export const isOrdinary = (term: string): boolean => ordinary().has(term);
