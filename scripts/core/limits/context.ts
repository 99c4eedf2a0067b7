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
} as const;
