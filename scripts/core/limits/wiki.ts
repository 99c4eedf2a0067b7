export const WIKI_LIMITS = {
  /** Files below the wiki's root. More are refused, since `root` then names the wrong folder. */
  files: 200_000,
  /** One page. Lint lists a larger one under `skipped`. The index and the log may be as large as any text file. */
  pageBytes: 2 * 1024 * 1024,
  /** Distinct words of a query or prompt that are looked up. */
  queryTerms: 128,
  /** How much of a query or prompt is read. */
  queryCharacters: 20_000,
  /** A slug made from a title is cut at a word before this. */
  slugCharacters: 60,
  /** How much of the index a session starts with. */
  indexHeadCharacters: 3000,
  /** All that the wiki adds at the start of a session. */
  sessionContextCharacters: 6000,
  /** Reminders of one kind at one Stop. */
  stopFindings: 10,
  /** Files that a snapshot before compaction lists. */
  snapshotFiles: 50,
  /** A session's record is deleted this long after its last event. */
  sessionDays: 30,
  /** How long the update check waits. */
  updateCheckMs: 3000,
  /** How long qmd may take before the built-in engine answers. */
  qmdMs: 5000,
  /** How long an editing command waits for another to finish, before it exits 2. */
  editLockMs: 120_000,
} as const;
