export const DIMENSIONS = ["structure", "architecture", "conventions", "domain"] as const;
export type Dimension = (typeof DIMENSIONS)[number];

export const DEPTH_NAMES = ["quick", "standard", "deep"] as const;
export type Depth = (typeof DEPTH_NAMES)[number];

/** The ceiling on the document's words, the length of its lists, and the files that one explorer reads. */
export const DEPTHS: Record<Depth, { words: number; items: number; files: number }> = {
  quick: { words: 2000, items: 8, files: 12 },
  standard: { words: 4000, items: 14, files: 15 },
  deep: { words: 6000, items: 20, files: 30 },
};
