export const AUTOPILOT_LIMITS = {
  /** How much of a question or action goes into a worker's prompt. */
  itemCharacters: 20_000,
  /** One file that is copied back from a worktree. */
  outputBytes: 10 * 1024 * 1024,
  outputFiles: 500,
  /** How much of a subagent's transcript is searched for its task. */
  transcriptBytes: 256 * 1024,
  commitsListed: 50,
  alertCharacters: 1000,
} as const;
