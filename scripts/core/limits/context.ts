export const CONTEXT_LIMITS = {
  /** A new minimal AGENTS.md. */
  minimalLines: 60,
  /** Prose in one section that has no budget of its own. */
  proseCharacters: 2500,
  /** Variables, dependencies or routes in one list. */
  listItems: 40,
  /** A longer document is pointed to from CLAUDE.md, and not imported into every session. */
  importedLines: 200,
  /** The commit subjects that show a project's style. */
  commitSubjects: 100,
  /** The commits that show what changes often. */
  recentCommits: 200,
  /** A genome stays under this many tokens. */
  genomeTokens: 5000,
  /** The documents whose references a genome checks: the likeliest to matter. */
  genomeDocumentsChecked: 30,
  /** What one reader of a profile is given. */
  readerTokens: 150_000,
  /** The documents that `gaps` reads, and the questions that it asks. */
  contextDocuments: 60,
  questions: 20,
  /** In one run of `repo-context`. */
  pullRequests: 50,
  openIssues: 100,
  linkedItems: 100,
  linkHops: 3,
  rateLimitWaitMs: 60_000,
  repoContextLines: 1000,
} as const;
