import { memoize } from "../core/collections.ts";
import { isSecretName, MASK, maskSecrets } from "../core/secrets.ts";
import { isReference } from "./literals.ts";

/** Each has the text to keep, then the value. They work on raw text, so also in a file that does not parse. */
const SETTING =
  /(?<![\w-])([\w-]{0,80}(?:token|secret|passw(?:or)?d|key))(["']?[ \t]*[:=][ \t]*(?:&\w+ +)?)("[^"\n]*"|'[^'\n]*'|["']?[^\s"',}]+)/gi;
const ARGUMENTS = [
  /((?<![\w-])--?[\w-]{0,40}(?:token|secret|password|api-?key|access[_-]key) +["']?)([^\s"'-][^\s"']*)/gi,
  /( (?:-u|--user)[ =]["']?[^\s:"']{0,200}:)(?!\d+\b)([^\s"']+)/g,
  /(\b(?:login|sshpass|twine|mysql)\b[^\n|;&]{0,200}? -p ?["']?)([^\s"']+)/g,
  /(\bAuthorization: *\w+ +)([^\s"']+)/gi,
  /(hooks\.slack\.com\/services\/|discord(?:app)?\.com\/api\/webhooks\/)([\w/-]+)/g,
];
const KEY_BLOCK = /PRIVATE KEY(?: BLOCK)?-----([^-]{40,20000})/g;
const HARMLESS = /^(?:true|false|null|read|write|none|inherit|[|>][-+]?|\{.*|\*\w+|credentials\(.*|)$/i;

const looksRandom = (value: string): boolean => value.length >= 12 && /\d/.test(value) && /[a-z]/i.test(value);
const isLiteral = (value: string): boolean => !HARMLESS.test(value) && !isReference(value);
const unquoted = (value: string): string => value.replace(/^["']|["']$/g, "");

/** Hides credentials in all that is shown. A value seen once under a secret's name is hidden wherever else it stands. */
export class Masker {
  private readonly known: string[];
  private readonly maskOneLine = memoize((line: string) => maskSecrets(maskLine(line)));

  constructor(texts: Iterable<string>, values: readonly string[]) {
    const found = [...texts].flatMap((text) => [
      ...[...text.matchAll(SETTING)].flatMap(([, name = "", , value = ""]) =>
        isSecretName(name) ? [unquoted(value)] : [],
      ),
      ...[...text.matchAll(KEY_BLOCK)].flatMap(([, body = ""]) => body.split(/\s+/)),
    ]);
    const secrets = [...found.filter((value) => isLiteral(value)), ...values].filter(looksRandom);
    this.known = [...new Set(secrets)].sort((a, b) => b.length - a.length);
  }

  /** Line by line, so that line numbers hold. */
  readonly mask = (text: string): string => {
    const withoutKnown = this.known.reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
    return withoutKnown.replace(/[^\r\n]+/g, this.maskOneLine);
  };

  /** For text that could not be understood: hides whatever could be a credential. */
  maskBlindly(text: string): string {
    return this.mask(text).replace(/[\w+/=-]{16,}/g, (word) => (word.split(/[-_/]/).some(looksRandom) ? MASK : word));
  }

  holdsSecret(text: string): boolean {
    return this.mask(text) !== text;
  }

  /** Masks every string in a JSON value, and all of one that stands under a secret's name. */
  maskDeep<Value>(value: Value): Value {
    const hide = (inner: unknown): unknown =>
      Array.isArray(inner) ? inner.map(hide) : typeof inner === "string" && isLiteral(inner) ? MASK : inner;
    return JSON.parse(JSON.stringify(value), (key, inner) => {
      const shown = isSecretName(key) ? hide(inner) : inner;
      return typeof shown === "string" ? this.mask(shown) : shown;
    });
  }
}

function maskLine(line: string): string {
  const withoutSettings = line.replace(SETTING, (whole, name: string, between: string, written: string) => {
    const value = unquoted(written);
    // After a colon, a plain word is more often prose ("Missing token: skipping") than a password.
    const isProse = between.includes(":") && /^[A-Za-z]+\W?$/.test(written) && !/passw/i.test(name);
    return isSecretName(name) && isLiteral(value) && !isProse ? name + between + written.replace(value, MASK) : whole;
  });
  const hide = (whole: string, kept: string, value: string): string => (isLiteral(value) ? kept + MASK : whole);
  return ARGUMENTS.reduce((text, pattern) => text.replace(pattern, hide), withoutSettings);
}
