import type { Include } from "../model.ts";
import type { Hit, Rule } from "../rule.ts";

/** A commit, a tag by its full name, or a name with a version in it, which is taken for a tag. */
const FIXED_REF = /^[0-9a-f]{7,40}$|^refs\/tags\/|^v?\d+$|(?:^|[-_/v])\d+\.\d+(?![.\d]*x)/i;

export const unpinnedInclude: Rule = {
  id: "unpinned-include",
  category: "E",
  severity: "medium",
  platforms: ["gitlab-ci", "circleci", "azure-pipelines", "jenkins", "bitbucket"],
  title: "Outside pipeline code is not pinned",
  description:
    "Whoever can push to the other repository, or publish the package, changes what runs here with your secrets.",
  fix: "Pin it to a commit or an exact version.",
  *check(pipeline) {
    for (const include of pipeline.includes) {
      const hit = /\$|<</.test(include.version) ? undefined : judge(include);
      if (hit) yield { ...hit, at: include.at };
    }
  },
};

function judge({ kind, name, version }: Include): Omit<Hit, "at"> | undefined {
  const follows = (what: string): Omit<Hit, "at"> => ({
    message: `The ${kind} ${name} follows ${what}, which can change at any time.`,
  });
  if (kind === "remote") {
    if (version !== "" || /\b[0-9a-f]{40}\b|\$/.test(name)) return undefined;
    return {
      message: `The file at ${name} can change at any time.`,
      fix: "Add its integrity hash, or use a URL that names a commit.",
    };
  }
  if (kind === "orb") {
    if (/^\d+(?:\.\d+)?$/.test(version)) return { ...follows(`the newest ${version}.x`), severity: "low" };
    return /^(?:volatile$|dev:)/.test(version) ? follows(version) : undefined;
  }
  if (kind === "pipe") return /^(?:latest)?$/.test(version) && !name.includes("$") ? follows("latest") : undefined;
  if (FIXED_REF.test(version) && !version.startsWith("refs/heads/")) return undefined;
  return follows(version ? `"${version}"` : "its default branch");
}
