export const MCP_LIMITS = {
  /** One configuration file. Claude Code's state file grows with use. A larger one is `invalid-config`. */
  fileBytes: 64 * 1024 * 1024,
  /** How long the system may take to list its processes. After it the counts are null, with a note. */
  processListMs: 20_000,
  /** An endpoint as shown is cut here. */
  endpointCharacters: 500,
} as const;
