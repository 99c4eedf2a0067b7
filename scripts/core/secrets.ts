export const MASK = "****";

/** Credentials that announce themselves by a prefix. No pattern takes a quote, so JSON stays JSON. */
const TOKEN_SHAPES = [
  /gh[pousr]_[A-Za-z0-9]{30,}/,
  /github_pat_\w{40,}/,
  /glpat-[\w-]{20,}/,
  /npm_[A-Za-z0-9]{36}/,
  /pypi-AgE[\w-]{40,}/,
  /(?:AKIA|ASIA)[A-Z0-9]{16}\b/,
  /AIza[\w-]{35}/,
  /xox[abeprs]-[A-Za-z0-9-]{10,}/,
  /sk-(?:ant|proj|or|svcacct)-[\w-]{20,}/,
  /sk-[A-Za-z0-9]{32,}/,
  /[sr]k_(?:live|test)_[A-Za-z0-9]{16,}/,
  /whsec_[A-Za-z0-9]{24,}/,
  /hf_[A-Za-z0-9]{30,}/,
  /sbp_[a-f0-9]{40}/,
  /SG\.[\w-]{20,}\.[\w-]{20,}/,
  /eyJ[\w-]{10,2000}\.eyJ[\w-]{10,}\.[\w-]{10,}/,
];

// A token may follow an escaped line break in JSON, where `\b` would see no boundary.
const TOKEN = new RegExp(`(?:\\b|(?<=\\\\[nrt]))(?:${TOKEN_SHAPES.map((shape) => shape.source).join("|")})`, "g");
/** A password that starts with `$`, `{`, `<` or `%` is a reference or a placeholder. */
const URL_PASSWORD = /(:\/\/[^\s:/@"'`\\]{0,200}:)(?![${<%])[^\s/"'`\\]{1,200}(?=@)/g;
const PRIVATE_KEY = /(-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----)(?:[\s\w+/=]|\\[nr]){40,}/g;
const ASSIGNMENT = /(?<![\w-])([\w-]{1,80})(=["']?)(?![${<%("'=*])([^\s"'`&;,)\\]{6,})/g;
const BEARER = /\b(Bearer |Basic )(?=[\w+/=.~-]*\d)[\w+/=.~-]{16,}/g;

export function hasTokenShape(text: string): boolean {
  return text.search(TOKEN) >= 0;
}

/** `GITHUB_TOKEN`, `dbPassword` and `--api-key`, but not `TOKEN_URL` or `max_tokens`. */
export function isSecretName(name: string): boolean {
  const words = name.replace(/([a-z0-9])([A-Z])/g, "$1_$2").toLowerCase();
  return /(?:^|[^a-z])(?:token|secret|(?:pg)?password|passwd|(?:api|access|private|secret)[_-]?key)$/.test(words);
}

/** Masks what is a credential whatever surrounds it. Safe on serialised JSON and on HTML. */
export function maskTokens(text: string): string {
  return text.replace(TOKEN, MASK).replace(URL_PASSWORD, `$1${MASK}`).replace(PRIVATE_KEY, `$1${MASK}`);
}

/** Also masks `PASSWORD=value` and `Bearer value`. For quoted commands and configuration. */
export function maskSecrets(text: string): string {
  return maskTokens(text)
    .replace(ASSIGNMENT, (whole, name: string, equals: string) => (isSecretName(name) ? name + equals + MASK : whole))
    .replace(BEARER, `$1${MASK}`);
}
