export const OPTIONAL_PRIMITIVES = ["glossary", "architecture"] as const;
export const PRIMITIVES = ["stack", "conventions", "local-dev", "active-context", ...OPTIONAL_PRIMITIVES] as const;
export type Primitive = (typeof PRIMITIVES)[number];

export const primitivePath = (primitive: Primitive): string => `.claude/primitives/${primitive}.md`;
