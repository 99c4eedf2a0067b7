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
  /** For a re-export: the name that each of `names` is passed on under. */
  exportedAs?: string[];
  /** How the language imports it, where that changes the lookup: `mod`, `relative`, `static` and so on. */
  form?: string;
  /** Rust: the inline modules around it. Rust `mod`: the `#[path]` goes in `names`. */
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
  /** As written at the route, without any prefix that it is mounted under. */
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
  mentions: Map<string, number>;
  /** The packages or namespaces that the file declares. */
  namespaces: string[];
  /** It can be run as a program. */
  has_main?: true;
  parse_error?: string;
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
