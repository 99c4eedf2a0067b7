export const DOC_TYPES = ["single_repo", "monorepo_root"] as const;
export type DocType = (typeof DOC_TYPES)[number];

/** The numbered headings of each kind of AGENTS.md, and each one's percentage of the character limit. */
export const STANDARD_SECTIONS: Record<DocType, Record<string, number>> = {
  single_repo: {
    "## 1. Overview": 5,
    "## 2. Folder Structure": 35,
    "## 3. Core Behaviors & Patterns": 25,
    "## 4. Conventions": 25,
    "## 5. Working Agreements": 10,
  },
  monorepo_root: {
    "## 1. Overview": 10,
    "## 2. Folder Structure": 50,
    "## 3. Working Agreements": 40,
  },
};
