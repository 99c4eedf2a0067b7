/** One part of a document that we keep. */
export interface SectionPlan {
  /** Of its block. It starts with the document's kind, so the first marker says how the document was made. */
  id: string;
  /** With its `## `. Null for the block under the title. */
  heading: string | null;
  /** Markdown, or "" where the helper has nothing to say. */
  facts: string;
  /** The heading stands even with no facts. Otherwise an empty section is left out. */
  isRequired?: boolean;
  /** The most characters for the whole section: heading, facts and prose. */
  budget?: number;
  /** What the model should add. */
  task?: string;
}

export interface DocumentPlan {
  /** Relative to the project. */
  path: string;
  /** What opens a new document: the title line. */
  opening: string;
  sections: SectionPlan[];
  /** Sections of another style, whose blocks go. */
  retired?: Pick<SectionPlan, "id" | "heading">[];
}
