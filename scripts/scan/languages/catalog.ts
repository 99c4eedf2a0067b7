import { extensionOf, nameOf } from "../../core/paths.ts";
import type { SourceFacts } from "../types.ts";

/** What each language module exports. */
export interface LanguageReader {
  read(text: string, path: string): Promise<SourceFacts>;
}

export interface Language {
  id: string;
  title: string;
  /** A programming language, as against data, markup or prose. */
  isCode: boolean;
  /** Absent for a language that is counted but not parsed. */
  reader?: () => Promise<LanguageReader>;
}

const javascript = (): Promise<LanguageReader> => import("./javascript/index.ts");

type Row = [id: string, title: string, files: string, reader?: Language["reader"]];

/** A word with a leading dot is an extension; any other is a whole file name. */
const CODE: Row[] = [
  ["typescript", "TypeScript", ".ts .tsx .mts .cts", javascript],
  ["javascript", "JavaScript", ".js .jsx .mjs .cjs", javascript],
  ["vue", "Vue", ".vue", javascript],
  ["svelte", "Svelte", ".svelte", javascript],
  ["python", "Python", ".py .pyi", () => import("./python.ts")],
  ["go", "Go", ".go", () => import("./go.ts")],
  ["rust", "Rust", ".rs", () => import("./rust.ts")],
  ["java", "Java", ".java", () => import("./java.ts")],
  ["csharp", "C#", ".cs", () => import("./csharp.ts")],
  ["ruby", "Ruby", ".rb .rake .gemspec .ru Gemfile Rakefile", () => import("./ruby.ts")],
  ["php", "PHP", ".php", () => import("./php.ts")],
  ["astro", "Astro", ".astro"],
  ["c", "C", ".c .h"],
  ["cpp", "C++", ".cc .cpp .cxx .hh .hpp .hxx"],
  ["clojure", "Clojure", ".clj .cljs .cljc"],
  ["dart", "Dart", ".dart"],
  ["elixir", "Elixir", ".ex .exs"],
  ["erlang", "Erlang", ".erl .hrl"],
  ["fsharp", "F#", ".fs .fsx"],
  ["groovy", "Groovy", ".groovy .gradle Jenkinsfile"],
  ["haskell", "Haskell", ".hs"],
  ["julia", "Julia", ".jl"],
  ["jupyter", "Jupyter", ".ipynb"],
  ["kotlin", "Kotlin", ".kt .kts"],
  ["lua", "Lua", ".lua"],
  ["objective-c", "Objective-C", ".m .mm"],
  ["ocaml", "OCaml", ".ml .mli"],
  ["perl", "Perl", ".pl .pm"],
  ["powershell", "PowerShell", ".ps1 .psm1"],
  ["r", "R", ".r"],
  ["scala", "Scala", ".scala .sbt"],
  ["shell", "Shell", ".sh .bash .zsh .fish"],
  ["solidity", "Solidity", ".sol"],
  ["sql", "SQL", ".sql"],
  ["swift", "Swift", ".swift"],
  ["zig", "Zig", ".zig"],
  ["html", "HTML", ".html .htm .erb .twig .hbs .ejs .jinja .cshtml .razor"],
  ["css", "CSS", ".css .scss .sass .less"],
  ["graphql", "GraphQL", ".graphql .gql"],
  ["prisma", "Prisma", ".prisma"],
  ["protobuf", "Protocol Buffers", ".proto"],
];

const DATA: Row[] = [
  ["dockerfile", "Dockerfile", ".dockerfile Dockerfile Containerfile"],
  ["json", "JSON", ".json .jsonc .json5"],
  ["makefile", "Makefile", ".mk Makefile GNUmakefile"],
  ["markdown", "Markdown", ".md .mdx .markdown .mdc"],
  ["restructuredtext", "reStructuredText", ".rst"],
  ["terraform", "Terraform", ".tf .tfvars .hcl"],
  ["toml", "TOML", ".toml"],
  ["xml", "XML", ".xml .csproj .fsproj .props .targets"],
  ["yaml", "YAML", ".yml .yaml"],
];

const byFile = new Map<string, Language>();
const byId = new Map<string, Language>();
for (const row of [...CODE, ...DATA]) {
  const [id, title, files, reader] = row;
  const language = { id, title, isCode: CODE.includes(row), reader };
  byId.set(id, language);
  for (const file of files.split(" ")) byFile.set(file, language);
}

export const LANGUAGES: readonly Language[] = [...byId.values()];

const INTERPRETERS: Record<string, string> = {
  node: "javascript",
  python: "python",
  ruby: "ruby",
  php: "php",
  sh: "shell",
  bash: "shell",
  zsh: "shell",
};

/** By name or extension; a script with neither, by its `#!` line. */
export function languageOf(path: string, text = ""): Language | undefined {
  const extension = extensionOf(path);
  const named = byFile.get(extension || nameOf(path));
  if (named || extension) return named;
  const interpreter = /^#!.{0,80}?\b(node|python|ruby|php|bash|zsh|sh)[\d.]*\b/.exec(text)?.[1] ?? "";
  return byId.get(INTERPRETERS[interpreter] ?? "");
}

export function languageById(id: string | null): Language | undefined {
  return byId.get(id ?? "");
}
