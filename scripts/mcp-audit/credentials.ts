// Finds the credentials in an entry, and writes its endpoint without them.
import { hasTokenShape, isSecretName, MASK, maskSecrets } from "../core/secrets.ts";
import { asStrings, isRecord } from "../core/values.ts";
import type { Server } from "./server.ts";

export interface Credential {
  /** Such as `env.API_KEY`, or `args` with a flag. Never a value. */
  place: string;
  /** The variable that could stand for it. */
  name: string;
  value: string;
  /** False for a placeholder or a doubtful value, which is hidden all the same but not reported. */
  isCertain: boolean;
}

const REFERENCE = /\$\{[^}]*\}|^\$[A-Za-z_]\w*$|\$[A-Z_]{2,}\w*|^%\w+%$|\{\{[^}]*\}\}|\$\([^)]*\)/g;
const NOT_A_SECRET =
  /^(?:true|false|yes|no|on|off|none|null|[01]|[\w./\\-]+\.(?:json|pem|key|txt|p8|p12|pfx|env|ya?ml)|(?:op|vault|keychain):\/\/.*|(?:\.{0,2}|~)\/[\w./ -]+|[A-Za-z]:[\\/].*)$/i;
const PLACEHOLDER =
  /^<.*>$|^\[.*\]$|\.{3}|…|x{4}|\*{3}|^x+$|placeholder|change.?me|(?:^|[^a-z])(?:your|insert|replace|paste|todo)(?:[^a-z]|$)|[-_ ]here$|^(?:api[-_]?key|token|secret|password|pass)$/i;
/** Whole values that people write where a program insists on a key that it does not use. */
const STAND_IN =
  /^(?:sk-)?(?:dummy|test|fake|example|sample|mock|unused|empty|n\/a|not?[-_ ]?(?:key[-_ ])?(?:needed|required|used|set))(?:[-_ ](?:api[-_]?)?(?:key|token|secret|password|value))?$/i;
/** `USE_TOKEN` and `--allow-secret` are switches. */
const SWITCH_NAME = /^-*(?:no|use|with|allow|enable|disable|require|skip|show|hide|mask)[-_]/i;
const SURE_NAME = /authorization$|apikey$|(?:^|[^a-z])(?:pass|pwd|passphrase)$/i;
/** These name a credential only sometimes, so the value must look like one too. */
const DOUBTFUL_NAME =
  /(?:^|[^a-z])(?:key|pat|auth|sig|signature|credentials?|cookie|session|dsn|jwt|bearer)$|secret|token/i;
/** People leave `/` and `@` in a password unescaped. The second form is the address of Go's MySQL driver. */
const URL_PASSWORDS = [/:\/\/[^\s:/@]*:(?!\d+[/?#])(\S+)@/g, /(?:^|[\s=])[\w.-]+:(?!\/\/)(\S+)@(?:tcp|unix)\(/g];
const URL_TOKEN = /(?:\/\/|\/)([\w=-]{24,})(?=[/@?]|$)/g;
const NAMED_VALUE =
  /(?<![\w-])([\w-]{1,80})["']?(?:=|: *)["']?((?:(?:Bearer|Basic|Token) +)?(?:\$\{[^}]*\}|[^\s"'&;,])+)/gi;
/** A value in quotes, which may hold spaces. */
const QUOTED_VALUE = /(?<![\w-])([\w-]{1,80})["']?(?:=|: *| +)(?:"([^"]+)"|'([^']+)')/g;
const FLAG_VALUE = /(?<![\w-])(--?[\w-]{1,80}) +["']?([^\s"'-][^\s"']*)/g;

const looksRandom = (value: string): boolean =>
  /^[\w+/=.~-]{16,}$/.test(value) && /\d/.test(value) && /[a-z]/i.test(value);

export function credentialsOf({ entry }: Pick<Server, "entry">): Credential[] {
  return [...inFields(entry), ...afterShortFlag(asStrings(entry.args))];
}

/** Beside `-u`, `-p` is a password more often than not, so it is hidden. */
function afterShortFlag(args: readonly string[]): Credential[] {
  if (!args.some((arg) => arg.startsWith("-u"))) return [];
  return args.flatMap((arg, at) => {
    const value = args[at - 1] === "-p" || arg.startsWith("-p") ? arg : "";
    return /^(?:-p)?[\d.:]*$|\$\{/.test(value) ? [] : { place: `args[${at}]`, name: "-p", value, isCertain: false };
  });
}

function inFields(entry: Server["entry"]): Credential[] {
  return Object.entries(entry).flatMap(([field, value]) => {
    // Codex keeps the names of variables here, not their values.
    if (/env_var|env_http_headers/.test(field)) return [];
    if (!isRecord(value) && !Array.isArray(value))
      return typeof value === "string" ? inSetting(field, field, value) : [];
    return Object.entries(value).flatMap(([key, inner], at, all) => {
      if (typeof inner !== "string" && typeof inner !== "number") return [];
      if (isRecord(value)) return inSetting(`${field}.${key}`, key, String(inner));
      const flag = String(all[at - 1]?.[1] ?? "");
      const isValueOfFlag = /^--?[\w-]+$/.test(flag) && !/^--(?:no|use)-/.test(flag) && !String(inner).startsWith("-");
      return inSetting(`${field}[${key}]`, isValueOfFlag ? flag : "", String(inner));
    });
  });
}

function inSetting(place: string, name: string, text: string): Credential[] {
  const pairs: [name: string, value: string][] = [
    [name, text],
    ...[NAMED_VALUE, FLAG_VALUE].flatMap((pattern) =>
      text
        .split(/[?&]/)
        .flatMap((part) =>
          [...part.matchAll(pattern)].map(([, key = "", value = ""]): [string, string] => [key, value]),
        ),
    ),
    ...[...text.matchAll(/\$\{(\w+):-([^}]+)\}/g)].map(([, key = "", value = ""]): [string, string] => [
      isSecretName(key) ? key : name,
      value,
    ]),
    ...[...text.matchAll(QUOTED_VALUE)].map(([, key = "", double, single]): [string, string] => [
      key,
      double ?? single ?? "",
    ]),
    ...URL_PASSWORDS.flatMap((pattern) => [...text.matchAll(pattern)]).map(([, value = ""]): [string, string] => [
      "password",
      value,
    ]),
  ];
  const found = pairs.flatMap(([key, value]) => judge(key, value) ?? []);
  if (hasTokenShape(text)) found.push({ name, value: "", isCertain: !PLACEHOLDER.test(text) });
  // Some services put the key in the address. So do harmless ids, so it is hidden but not reported.
  const inAddress = /:\/\//.test(text)
    ? [...text.matchAll(URL_TOKEN)].map(([, value = ""]) => value).filter(looksRandom)
    : [];
  return [...found, ...inAddress.map((value) => ({ name, value, isCertain: false }))].map((credential) => ({
    ...credential,
    place,
  }));
}

function judge(name: string, written: string): Omit<Credential, "place"> | undefined {
  const isSure = isSecretName(name) || SURE_NAME.test(name);
  if (!isSure && !DOUBTFUL_NAME.test(name.replace(/([a-z])([A-Z])/g, "$1_$2"))) return undefined;
  const value = written.replace(/^(?:Bearer|Basic|Token)(?: +|$)/i, "").trim();
  const literal = value.replace(REFERENCE, "");
  if (!/[\p{L}\p{N}]/u.test(literal) || NOT_A_SECRET.test(value) || (literal !== value && !looksRandom(literal)))
    return undefined;
  if (!isSure && value.length < 8) return undefined;
  const namesOther = /(?:id|name|url|uri|path|file|arn)$|public/i.test(name);
  const isPlaceholder = PLACEHOLDER.test(value) || STAND_IN.test(value) || value === name;
  const isCertain = (isSure && !SWITCH_NAME.test(name)) || (looksRandom(value) && !namesOther);
  return { name, value, isCertain: isCertain && !isPlaceholder };
}

/** Hides every credential of the entry wherever it stands in `text`. */
export function maskerFor(server: Pick<Server, "entry">): (text: string) => string {
  const values = credentialsOf(server)
    .map(({ value }) => value)
    .filter(Boolean)
    .sort((a, b) => b.length - a.length);
  const hide = (text: string, value: string): string =>
    // A short password such as "postgres" is hidden where it is a value, not in every word that has it.
    value.length >= 12
      ? text.replaceAll(value, MASK)
      : text
          .split(value)
          .reduce(
            (left, right) =>
              left + (/(?:^|[=: "']|:-)$/.test(left) && /^(?:$|[@&;, "'}])/.test(right) ? MASK : value) + right,
          );
  return (text) => maskSecrets(values.reduce(hide, text));
}
