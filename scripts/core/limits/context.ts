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
  /** The documents that `gaps` reads. */
  contextDocuments: 60,
  /** The questions that `gaps` asks. */
  questions: 20,
  /** Pull requests in one run of `repo-context`. The rest stay queued. */
  pullRequests: 50,
  /** Open issues in one run of `repo-context`. */
  openIssues: 100,
  /** Items that one run of `repo-context` reaches through links. */
  linkedItems: 100,
  /** How far `repo-context` follows links. */
  linkHops: 3,
  /** The longest wait for GitHub's rate limit. After it the result is `partial`. */
  rateLimitWaitMs: 60_000,
  /** The document that `repo-context` writes. */
  repoContextLines: 1000,
} as const;
