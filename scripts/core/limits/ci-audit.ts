export const CI_LIMITS = {
  /** One pipeline file. */
  fileBytes: 4 * 1024 * 1024,
  /** Lists, maps, brackets or templates inside one another. */
  nesting: 100,
  /** The values of one file once its aliases are written out. Each 100 characters of text count as one more. */
  expandedValues: 500_000,
  /** What one pipeline may pull in through templates, commands and `!reference`. */
  expandedSteps: 200_000,
  /** GitLab's own limit on a chain of `extends`. */
  extendsLevels: 11,
  /** Under-indented quotes and brackets that are forgiven in one file. */
  forgivenIndents: 50,
  /** The most that GitHub code scanning takes in one upload. */
  sarifResults: 25_000,
  /** A script with more expressions than this gets no automatic fix for injection. */
  repairedExpressions: 200,
  evidenceCharacters: 300,
  /** The source in one auditor's packet. A longer file is cut into several. */
  packetCharacters: 60_000,
  /** How long `--runtime` waits for its run. */
  runtimeMinutes: 30,
} as const;
