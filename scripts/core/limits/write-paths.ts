export const WRITE_PATH_LIMITS = {
  /** Calls within calls. A deeper one is listed as unresolved. */
  callDepth: 32,
  /** Syntax nodes visited for one entry. Past it, the entry is listed as unresolved. */
  entrySteps: 300_000,
  /** Syntax nodes visited for one statement of setup code. Past it, a warning says that routes may be missing. */
  setupSteps: 2_000_000,
  /** Within an entry, a loop over a literal list runs once for each item, up to this many. */
  loopItems: 200,
  /** Routers mounted within routers. Deeper ones are left out, with a warning. */
  mountDepth: 24,
  /** Entries in one work packet for an agent. */
  packetEntries: 10,
  /** Paths that get a detail block and a sequence diagram. */
  detailedPaths: 20,
} as const;
