import { hasTokenShape } from "../core/secrets.ts";

export const SHORTEST_SECRET = 16;

const REFERENCE =
  /\$[{([]|^\$\w|\$[A-Z_][A-Z\d_]{2,}\b|<<|\{\{|%\w+%|^<.*>$|^[\w+.-]+:\/\/|^(?:arn|vault|secret|env):|^projects\//;
const PATH =
  /^(?:\.{0,2}\/|~\/|[A-Za-z]:\\)[\w./\\ -]*$|^[\w./-]+\.(?:json|pem|key|txt|p12|pfx|jks|ya?ml|env|asc|gpg)$/;
const PLACEHOLDER =
  /example|placeholder|change.?(?:me|it)|dummy|redacted|x{5}|(?:^|[^a-z])(?:your|fake|test(?:ing)?|sample|mock|replace|todo|not.?(?:a.)?(?:real|secret)|insecure)(?:[^a-z]|$)/i;

/** Whether the value of a secret-named setting is the secret itself. */
export function isSecretLiteral(value: string): boolean {
  if (hasTokenShape(value)) return !PLACEHOLDER.test(value);
  const isMixed = value.length >= SHORTEST_SECRET && /[A-Za-z]/.test(value) && /\d/.test(value) && !/\s/.test(value);
  return isMixed && !REFERENCE.test(value) && !PATH.test(value) && !PLACEHOLDER.test(value);
}

export function isReference(value: string): boolean {
  return REFERENCE.test(value);
}
