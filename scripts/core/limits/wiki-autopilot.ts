export const AUTOPILOT_LIMITS = {
  /** How much of a question or action goes into a worker's prompt, which says when it is cut. */
  itemCharacters: 20_000,
  /** One file that is copied back from a worktree. */
  outputBytes: 10 * 1024 * 1024,
  /** Files copied back from one worker. The draft lists the rest. */
  outputFiles: 500,
  /** How much of a subagent's transcript is searched for its task. */
  transcriptBytes: 256 * 1024,
  /** Commits in one listing. */
  commitsListed: 50,
  /** The text of one alert. */
  alertCharacters: 1000,
} as const;
