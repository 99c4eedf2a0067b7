name: book-companion
description: A companion to one long book, which knows only as much as you have read.
config:
  allowedTopLevel: [README.md, AGENTS.md, index.md, log.md, timeline.md, .open-questions, .rules, .state, raw, wiki]
  readmeRequired: [wiki/characters/*, wiki/places/*, wiki/themes/*, wiki/plot-threads/*]
  frontmatter:
    appliesTo: ["**/README.md", "**/AGENTS.md", "wiki/**/*.md"]
    required: [title, slug, type, status, created, updated]
    enum:
      type: [character, place, theme, plot-thread, summary, open-question, rule]
      status: [draft, active, deprecated]
  codeToDocMapping: []
  index:
    sections: [Characters, Places, Themes, Plot Threads, Chapter Summaries, Open Questions, Recent Activity]
folders:
  raw/chapters: { holds: "The text or your notes, as `NN-slug.md`" }
  wiki/characters: { holds: Who they are so far, type: character }
  wiki/places: { holds: Where things happen, type: place }
  wiki/themes: { holds: What the book keeps returning to, type: theme }
  wiki/plot-threads: { holds: Each storyline and where it stands, type: plot-thread }
  wiki/summaries: { holds: One page for each chapter, type: summary }
events:
  - when: A chapter is read
    write: A `summary` in `wiki/summaries/`, its events in `timeline.md`, then `bearings wiki log add read "chapter NN"`
  - {
      when: "A character, place, theme or thread appears or changes",
      write: "Its page, with the chapter for each fact",
    }
forbidden:
  - Spoilers. The last chapter read is given by `bearings wiki log --event read --tail 1`; say nothing of what follows it, from any source or from memory.
  - Changing a file under `raw/`.
pages:
  timeline.md:
    title: Timeline
    body: |
      Events in the order in which they happen, which may not be the order in which they are told.

      | When | What happens | Chapter |
      |---|---|---|
