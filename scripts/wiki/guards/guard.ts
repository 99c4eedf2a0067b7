import type { Session } from "../events/session.ts";
import type { Wiki } from "../wiki.ts";

export interface Fault {
  rule: string;
  message: string;
  fix: string;
}

export interface Verdict extends Fault {
  /** It warns, where its rule would otherwise block. */
  isWarning?: boolean;
  /** Recorded once the warning is given, so that the next write of its kind is blocked. */
  warningKey?: string;
}

/** A Write or Edit that is about to happen. */
export interface Change {
  wiki: Wiki;
  session: Session;
  /** Null when the file is outside the wiki. */
  path: string | null;
  /** Relative to the project, as typed and with links resolved. Empty outside the project. */
  projectPaths: string[];
  isNew: boolean;
  /** The file's text now and afterwards, with LF endings. Null if there is none, or it cannot be known. */
  before: () => string | null;
  after: () => string | null;
}

export type Guard = (change: Change) => Verdict[] | Promise<Verdict[]>;
