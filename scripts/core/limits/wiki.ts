export const WIKI_LIMITS = {
  /** Files below the wiki's root. More than this means that `root` names the wrong folder. */
  files: 200_000,
  /** One page. The index and the log may be as large as any text file. */
  pageBytes: 2 * 1024 * 1024,
  /** Distinct words of a query or prompt that are looked up. */
  queryTerms: 128,
  /** How much of a query or prompt is read. */
  queryCharacters: 20_000,
  slugCharacters: 60,
  indexHeadCharacters: 3000,
  sessionContextCharacters: 6000,
  /** Reminders of one kind at one Stop. */
  stopFindings: 10,
  snapshotFiles: 50,
  /** A session's record is deleted this long after its last event. */
  sessionDays: 30,
  updateCheckMs: 3000,
  qmdMs: 5000,
  /** How long an editing command waits for another to finish. */
  editLockMs: 120_000,
} as const;
