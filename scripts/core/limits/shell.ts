export const SHELL_LIMITS = {
  /** Substitutions and groups inside one another. Past this the rest of the script is left unread. */
  nesting: 100,
} as const;
