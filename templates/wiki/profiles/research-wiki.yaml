name: research-wiki
description: Research across many sources, which stay untouched while the pages about them grow.
config:
  allowedTopLevel: [README.md, AGENTS.md, index.md, log.md, .open-questions, .rules, .state, raw, wiki]
  readmeRequired: [wiki/entities/*, wiki/concepts/*]
  frontmatter:
    appliesTo: ["**/README.md", "**/AGENTS.md", "wiki/**/*.md"]
    required: [title, slug, type, status, created, updated]
    enum:
      type: [entity, concept, summary, analysis, synthesis, open-question, rule]
      status: [draft, active, deprecated]
  codeToDocMapping: []
  index:
    sections: [Entities, Concepts, Summaries, Analyses, Syntheses, Open Questions, Recent Activity]
folders:
  raw/articles: { holds: Web articles and posts }
  raw/papers: { holds: Papers and preprints }
  raw/books: { holds: Books and their chapters }
  raw/transcripts: { holds: Transcripts of talks and podcasts }
  raw/videos: { holds: Videos or notes taken from them }
  raw/interviews: { holds: Interviews }
  raw/standards: { holds: Standards and specifications }
  raw/datasets: { holds: Data sets and their descriptions }
  raw/notes: { holds: Your own notes }
  raw/assets: { holds: Images and other attachments }
  wiki/entities: { holds: "People, organisations, products and other named things", type: entity }
  wiki/concepts: { holds: Ideas and methods, type: concept }
  wiki/summaries: { holds: One page for each source, type: summary }
  wiki/analyses: { holds: Saved answers to questions, type: analysis }
  wiki/syntheses: { holds: What several sources say together, type: synthesis }
events:
  - { when: A source is ingested, write: "A `summary` in `wiki/summaries/`, linked to the source" }
  - {
      when: A source says something of substance about a thing or an idea,
      write: "Its `entity` or `concept` page, new or updated",
    }
  - { when: An answer is worth keeping, write: An `analysis` }
  - { when: Several sources bear on one subject, write: A `synthesis` }
forbidden:
  - Changing a file under `raw/`. Corrections go in the pages that cite it.
  - Stating a claim without a link to its source, or dropping one side of a disagreement.
