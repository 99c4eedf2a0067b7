export const CSV_LIMITS = {
  /** How much of a file's start decides its delimiter and header. */
  sniffBytes: 256 * 1024,
  /** One row. A longer one is refused, since an unclosed quote would hold the rest of the file in memory. */
  rowBytes: 16 * 1024 * 1024,
  /** Title lines above the header. */
  titleRows: 20,
} as const;
