export type Role = "source" | "test" | "config" | "docs" | "fixture" | "generated";

export type SymbolKind =
  "function" | "class" | "interface" | "type" | "enum" | "variable" | "method" | "struct" | "trait" | "module";

export interface CodeSymbol {
  name: string;
  kind: SymbolKind;
  /** The line that holds the name. */
  line: number;
  /** The enclosing type's bare name. */
  parent: string | null;
  exported: boolean;
  /** Parameters and return type of a function or method, on one line. */
  signature?: string;
  /** Decorators, annotations or attributes, by name. */
  decorators?: string[];
  bases?: string[];
}

/** An import as one file states it, before it is resolved. */
export interface RawImport {
  specifier: string;
  line: number;
  /** What it takes from the module, by the module's own names. `*` is all of it. */
  names?: string[];
  /** The name that each of `names` goes by in the importing file, where any differs. */
  boundAs?: string[];
  /** How the language imports it, where that changes the lookup: `mod`, `relative`, `static` and so on. */
  form?: string;
  /** What to look up, where that is not the specifier: the paths in a group, or a Rust `#[path]`. */
  paths?: string[];
  /** The inline Rust modules around it. */
  within?: string[];
}

export interface Import {
  specifier: string;
  line: number;
  /** The scanned files that it resolves to. Empty for an external or unknown module. */
  targets: string[];
}

export interface EnvRead {
  name: string;
  line: number;
}

export interface Route {
  method: string;
  /** With its controller's prefix, but without any that it is mounted under elsewhere. */
  path: string;
  handler: string | null;
  line: number;
}

export type CallSite = [callee: string, line: number];

/** What a language module reads from one file. */
export interface SourceFacts {
  symbols: CodeSymbol[];
  imports: RawImport[];
  env_reads: EnvRead[];
  routes: Route[];
  calls: CallSite[];
  /** How often the file mentions each name that another file might define. */
  mentions: [name: string, count: number][];
  /** Names exported under another name, such as `default`. */
  aliases?: [exported: string, local: string][];
  /** The packages or namespaces that the file declares. */
  namespaces: string[];
  /** It can be run as a program. */
  has_main?: true;
  parse_error?: string;
}

/** All that depends on one file alone, which is what the cache keeps. */
export interface FileFacts extends Omit<SourceFacts, "calls"> {
  language: string | null;
  role: Role;
  lines: number;
  tokens: number;
  /** It holds the markers of a document that bearings keeps. */
  is_ours?: true;
  /** It holds a TODO, FIXME or HACK, or marks something as deprecated. */
  has_debt_marks?: true;
  /** The calls that start concurrent work, such as `Promise.all`. */
  concurrency: string[];
}

export interface ScannedFile {
  path: string;
  language: string | null;
  role: Role;
  size_bytes: number;
  lines: number;
  tokens: number;
  symbols: CodeSymbol[];
  imports: Import[];
  /** Files that it uses with no import, as within one Java or Go package. */
  references: string[];
  env_reads: EnvRead[];
  routes: Route[];
  parse_error?: string;
}

export type SkipReason =
  | "symlink"
  | "submodule"
  | "too_large"
  | "binary"
  | "lockfile"
  | "generated"
  | "vendored"
  | "secret"
  | "excluded"
  | "unreadable";

export interface SkippedFile {
  path: string;
  reason: SkipReason;
}

/** A file that could not be used, and why. The work went on without it. */
export interface Warning {
  file: string;
  line: number | null;
  message: string;
}
