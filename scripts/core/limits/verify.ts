export const VERIFY_LIMITS = {
  /** A longer word is no path. */
  claimCharacters: 300,
  /** How much of a sentence, on each side of a claim, is searched for cues. */
  cueCharacters: 600,
  /** How many renames in a row a suggestion follows. */
  renames: 10,
  /** How many commits are searched for a variable that has gone. */
  variableHistory: 500,
  /** Claude Code follows `@` imports this deep. */
  importHops: 4,
  /** How long the SessionStart notice may take. */
  noticeMs: 2000,
  /** The stale claims that the SessionStart notice names. */
  noticeClaims: 5,
} as const;
