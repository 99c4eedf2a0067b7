export const MCP_LIMITS = {
  /** One configuration file. Claude Code's state file grows with use. */
  fileBytes: 64 * 1024 * 1024,
  /** How long the system may take to list its processes. */
  processListMs: 20_000,
  endpointCharacters: 500,
} as const;
