export const DICTIONARY_LIMITS = {
  /** One SQL file, after unzipping. A larger one is refused: V8 holds no string much longer. */
  sqlBytes: 480 * 1024 * 1024,
  /** One DDL statement. A longer one is skipped with a warning. Data statements are passed over at any size. */
  statementCharacters: 4 * 1024 * 1024,
  /** A SQLite database file, which is opened in memory. A larger one is refused. */
  sqliteBytes: 1024 * 1024 * 1024,
  /** How deep JSON samples and API schemas are followed. What is deeper becomes one `jsonb` column. */
  nesting: 32,
  /** Past this many keys, a JSON object is taken for a map, whose keys are data. */
  jsonKeys: 500,
  /** The distinct values kept to prove that an unsorted CSV column is a key. Past it, no key is claimed. */
  keyValues: 500_000,
  /** Connecting to a live database, and each query on it. */
  liveMs: 30_000,
  /** The columns in one work packet for the model. */
  packetColumns: 200,
} as const;
