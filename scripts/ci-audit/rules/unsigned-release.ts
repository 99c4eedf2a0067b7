import { realJobs } from "../queries.ts";
import { isRelease } from "../roles.ts";
import type { Rule } from "../rule.ts";

/** npm and PyPI attest by themselves when they are given an OIDC token. */
const SIGNS =
  /sbom|syft|cyclonedx|spdx(?!-license)|cosign|sigstore|attest|provenance|slsa|gpg|minisign|codesign|signtool|notar|\bsign(?:s|ing)?\b|id-token: *write/i;

export const unsignedRelease: Rule = {
  id: "unsigned-release",
  category: "E",
  severity: "info",
  title: "Releases have no signature, attestation or SBOM",
  description: "Users cannot check that an artifact came from this pipeline, or see what is in it.",
  fix: "Attest or sign what you publish, and attach an SBOM.",
  *checkProject({ pipelines, files }) {
    const release = [...pipelines.flatMap(realJobs), ...pipelines.flatMap(({ jobs }) => jobs)].find(isRelease);
    if (!release) return;
    const texts = [
      ...pipelines.flatMap(({ sources }) => sources.map(({ text }) => text)),
      files.text(".goreleaser.yml"),
      files.text(".goreleaser.yaml"),
    ];
    if (!texts.some((text) => SIGNS.test(text.replace(/^[ \t]*(?:#|\/\/).*/gm, "")))) {
      yield {
        at: release.at,
        message: `"${release.id}" publishes, and no pipeline file signs, attests or makes an SBOM.`,
      };
    }
  },
};
