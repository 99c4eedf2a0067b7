import semver from "semver";
import { isUnder, nameOf, parentOf } from "../../core/paths.ts";
import { code } from "../../core/reporters/markdown.ts";
import { withoutMajorVersion } from "../../scan/manifests/go.ts";
import { type DeclaredVersion, declaredVersions } from "../../scan/manifests/versions.ts";
import { isDisowned, isForbidden } from "../document/cues.ts";
import type { Context, Document } from "../document/document.ts";
import type { Repository } from "../repository/repository.ts";
import { ok, type Rule, unknown, type Verdict } from "../verdict.ts";

/** Each runtime's names, and what its version numbers look like: "Go 2 steps back" is no version. */
const RUNTIMES: [names: RegExp, tool: string, shape: RegExp][] = [
  [/^node(?:\.?js)?$/i, "node", /^[1-9]\d\b/],
  [/^c?python$/i, "python", /^[23]\b/],
  [/^Go$|^golang$/i, "go", /^1\./],
  [/^rustc?$|^MSRV$/i, "rust", /^1\./],
  [/^(?:java|jdk|openjdk)$/i, "java", /^(?:[89]|[1-9]\d|1\.\d)\b/],
  [/^ruby$/i, "ruby", /^[2-9]\b/],
  [/^php$/i, "php", /^[5-9]\b/],
  [/^\.NET$/, "dotnet", /^(?:[5-9]|1\d)\b/],
  [/^pnpm$/i, "pnpm", /^/],
  [/^yarn$/i, "yarn", /^/],
];

const CLAIM =
  /(?<![\w./@-])(\.NET|@?[A-Za-z][\w./-]{0,60}?(?: CSS)?)[*_`]*(?:@|:?[*_]* \(?(?:[Vv]ersion:? )?|(?=[>≥]))[*_`]*(>= ?|≥ ?|\^|~)?v?(\d+(?:\.\d+){0,2})(\.x)?(?![\w%]|\.\d)[*_`]*(\+| (?:or|and) (?:later|newer|higher|above|up))?/g;
/** What follows a number that measures something else: "Prettier (2 spaces)", "Ruby: 2-space indent". */
const UNIT =
  /^(?:-[a-z]|:\d| (?:spaces?|tabs?|col(?:umn)?s|char(?:acter)?s|lines|steps|times|files|tests|workers|threads|ms|seconds|minutes|hours|days|weeks|months|[KMG]B)\b)/i;
/** A port or a status code. */
const isTooLarge = (version: string, declared: readonly DeclaredVersion[]): boolean =>
  /^\d{3,}$/.test(version) && !declared.some((item) => /^\D*\d{3}/.test(item.version));
/** It speaks of some version, not of the one in use. */
const OTHER_VERSION_BEFORE =
  /\b(?:since|until|before|after|from|than|below|under|on|in|for|drop\w*|legacy|old|older|upgrad\w+|migrat\w+|compatib\w+|support\w*|if|when|vs)\b(?:\W+\w+){0,2}\W*$/i;
/** "It behaves differently on Node 18+" says when something began, and not what the project needs. */
const SINCE = /\b(?:on|in|since)\W*$/i;
/** A pipeline or an image has its own version, which no manifest declares. */
const OTHER_MACHINE = /\b(?:CI|workflows?|Docker(?:file)?|images?|containers?)\b[^,;]*$/;
const IN_USE = /\b(?:written|built|runs?|works|based|depends|tested) (?:in|on)\W*$/i;
const OTHER_VERSION_AFTER =
  /^\W{0,3}(?:[-–—/,] ?v?\d|(?:to|through|or|and) v?\d|(?:or|and) (?:older|earlier|below)|(?:added|introduced|changed|dropped|compat\w*|syntax|style|features?|only|has|had|does|is (?:not|EOL|dead))\b|(?:[\w-]+ ){0,2}(?:structure|layout|semantics|idioms|type hints|behaviou?r)\b)|^['’]s\b/i;

export const versionRule: Rule = {
  id: "version",
  check: (document, repository) =>
    document.prose.flatMap(({ text, offset, contextAt }) =>
      [...text.matchAll(CLAIM)].flatMap((match) => {
        const [evidence, name = "", operator = "", version = "", , orLater] = match;
        const declared = declarationsOf(
          name,
          version,
          /[v@]\d|\./.test(evidence.slice(name.length)),
          document,
          repository,
        );
        const isMeasure =
          /^\d+$/.test(version) && /[ (]\d+$/.test(evidence) && UNIT.test(text.slice(match.index + evidence.length));
        if (declared.length === 0 || isMeasure || isTooLarge(version, declared)) return [];
        const claim = {
          evidence: evidence.replace(/[*_`]+$/, ""),
          offset: offset + match.index,
          version,
          isMinimum: orLater !== undefined || /[>≥]/.test(operator),
          context: contextAt(match.index, match.index + evidence.length),
        };
        return [document.anchor === "history" ? unknown(claim.offset) : checkVersion(claim, declared)];
      }),
    ),
};

/** What the project says of that runtime or dependency, in the document's folder, above it or below it. */
function declarationsOf(
  name: string,
  version: string,
  isPlainlyVersion: boolean,
  document: Document,
  repository: Repository,
): DeclaredVersion[] {
  const [home = ""] = document.bases;
  const applies = ({ file }: DeclaredVersion): boolean => isUnder(home, file) || isUnder(parentOf(file), home);
  const runtime = RUNTIMES.find(([names]) => names.test(name));
  if (runtime) {
    const [, tool, shape] = runtime;
    if (!shape.test(version)) return [];
    return declaredVersions(repository.tree, repository.manifests()).filter(
      (item) => item.tool === tool && applies(item),
    );
  }
  // Many packages are named by common words: "open 3 files".
  if (!isPlainlyVersion && !/^[A-Z]/.test(name)) return [];
  const lower = name.toLowerCase();
  const spellings = [
    lower,
    lower.replace(/\.?js$/, ""),
    lower.replace(" ", ""),
    `${lower}css`,
    `@${lower.replace(/\.js$/, "")}/core`,
    `${lower}/framework`,
  ];
  return repository
    .manifests()
    .flatMap(({ dependencies, path, ecosystem }) =>
      dependencies
        .filter((item) =>
          spellings.includes((ecosystem === "go" ? nameOf(withoutMajorVersion(item.name)) : item.name).toLowerCase()),
        )
        // To Cargo, a bare "1.2" means ^1.2.
        .map((item) => ({
          tool: item.name,
          version: (ecosystem === "cargo" ? item.version?.replace(/^\d/, "^$&") : item.version) ?? "",
          file: path,
          isPin: false,
        })),
    )
    .filter(applies);
}

/** PEP 440's, RubyGems' and Composer's ranges as npm's. Null for what is no range, such as `workspace:*`. */
function asRange({ tool, version, isPin }: DeclaredVersion): string | null {
  const compatible = (_: string, number: string): string => `${number.split(".").length > 2 ? "~" : "^"}${number}`;
  const range = version
    .replace(/!=\s*[\d.*]+,?/g, "")
    .replace(/~[=>]\s*([\d.]+)/g, compatible)
    .replace(/={2,}/g, "")
    .replace(/\s*,\s*/g, " ")
    .replace(/\|+/g, "||")
    .replace(tool === "java" ? /^1\./ : /^$/, "");
  if (!/\d/.test(range)) return null;
  // `rust-version` is a minimum, though written bare.
  return semver.validRange(tool === "rust" && !isPin ? `>=${range}` : range, { loose: true });
}

interface VersionClaim {
  evidence: string;
  offset: number;
  version: string;
  isMinimum: boolean;
  context: Context;
}

function checkVersion(
  { evidence, offset, version, isMinimum, context }: VersionClaim,
  all: readonly DeclaredVersion[],
): Verdict {
  const declared = isMinimum ? all.filter(({ isPin }) => !isPin) : all;
  const [first] = declared;
  const ranges = declared.map(asRange);
  const written = semver.validRange(first?.tool === "java" ? version.replace(/^1\./, "") : version, { loose: true });
  if (!first || !written || ranges.includes(null)) return unknown(offset);
  const agrees = (range: string): boolean =>
    isMinimum ? !semver.gtr(semver.minVersion(range) ?? "0.0.0", written) : semver.intersects(range, written);
  if (ranges.some((range) => range !== null && agrees(range))) return ok(offset);

  const isOtherVersion =
    ((isMinimum ? SINCE : OTHER_VERSION_BEFORE).test(context.before) && !IN_USE.test(context.before)) ||
    OTHER_MACHINE.test(context.before) ||
    OTHER_VERSION_AFTER.test(context.after);
  if (isOtherVersion || isDisowned(context) || isForbidden(context)) return unknown(offset);
  const message = `${code(first.file)} says ${code(first.version)}, not ${version}.`;
  const suggestion =
    /\d+(?:\.\d+)*/.exec(first.version)?.[0].split(".").slice(0, version.split(".").length).join(".") ?? null;
  return { status: "stale", offset, evidence, severity: "medium", message, suggestion };
}
