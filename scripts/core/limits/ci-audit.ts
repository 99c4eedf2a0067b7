export const CI_LIMITS = {
  /** One pipeline file. A larger one is `invalid-config`, or a note if it is included. */
  fileBytes: 4 * 1024 * 1024,
  /** Lists, maps, brackets or templates inside one another. Past it, `invalid-config`. */
  nesting: 100,
  /** A file's values with its aliases written out; each 100 characters count as one more. Past it, `invalid-config`. */
  expandedValues: 500_000,
  /** What one pipeline may pull in through templates, commands and `!reference`. Past it, `invalid-config`. */
  expandedSteps: 200_000,
  /** GitLab's own limit on a chain of `extends`. */
  extendsLevels: 11,
  /** Under-indented quotes and brackets that are forgiven in one file. */
  forgivenIndents: 50,
  /** The most that GitHub code scanning takes in one upload. The worst are kept, with a note. */
  sarifResults: 25_000,
  /** A script with more expressions than this gets no automatic fix for injection. */
  repairedExpressions: 200,
  /** A finding's evidence is cut here. */
  evidenceCharacters: 300,
  /** The source in one auditor's packet. A longer file is cut into several. */
  packetCharacters: 60_000,
  /** How long `--runtime` waits for its run, which then goes on unwatched. */
  runtimeMinutes: 30,
} as const;
