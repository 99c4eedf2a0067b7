export const FILE_LIMITS = {
  /** A text file that is read whole. A larger one is refused. */
  textBytes: 64 * 1024 * 1024,
  /** How much of a file's start is searched for the NUL that marks it as binary. */
  sniffBytes: 8192,
  /** A Markdown document that is parsed. */
  markdownBytes: 2 * 1024 * 1024,
  /** Quotes, lists, brackets or emphasis inside one another. Deeper markup is read as plain text. */
  markdownNesting: 50,
  /** What one child process may print. */
  processOutputBytes: 500 * 1024 * 1024,
  /** The weight of expanded aliases at which a YAML document counts as a bomb. */
  yamlAliases: 10_000,
} as const;
