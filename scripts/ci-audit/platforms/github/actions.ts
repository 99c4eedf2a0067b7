import type { Step } from "../../model.ts";
import { lineOf } from "../../source.ts";

export interface ActionReference {
  /** `owner/repo`, as written. */
  repository: string;
  /** With its sub-path, in lower case. */
  name: string;
  ref: string;
  /** The ref, or for a commit the version in the comment beside it. Empty if neither is a version. */
  version: string;
}

/** Undefined for a local action, an image, or a step that runs a script. */
export function actionOf({ uses }: Step): ActionReference | undefined {
  const [, name, repository, ref] =
    /^((\w[\w.-]*\/[\w.-]+)(?:\/[^@\s]*)?)@([^\s$]+)$/.exec(uses?.text.trim() ?? "") ?? [];
  if (!uses || !name || !repository || !ref) return undefined;
  const named = isCommit(ref) ? /#\s*(?:tag=|pin@)?(\S+)/.exec(uses.source.lineText(lineOf(uses)))?.[1] : ref;
  return {
    repository,
    name: name.toLowerCase(),
    ref,
    version: /^v?\d+(?:\.\d+)*(?:-[\w.]+)?$/.exec(named ?? "")?.[0] ?? "",
  };
}

export function isCommit(ref: string): boolean {
  return /^[0-9a-f]{40}$/i.test(ref);
}

/** `[4, 2]` for v4.2. Empty if the version is unknown. */
export function versionNumbers({ version }: ActionReference): number[] {
  return version.match(/\d+/g)?.map(Number) ?? [];
}

/** The exact version that a pinned commit's comment claims. A `v4` moves on, so it claims nothing. */
export function claimedTag({ ref, version }: ActionReference): string | undefined {
  return isCommit(ref) && /^v?\d+\.\d+\.\d+/.test(version) ? version : undefined;
}
