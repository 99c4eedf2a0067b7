name: personal-journal
description: A private journal, with the topics and goals that run through its entries.
config:
  allowedTopLevel: [README.md, AGENTS.md, index.md, log.md, .open-questions, .rules, .state, raw, wiki, reflections]
  datedFolders: { paths: [raw/entries, reflections], format: DDMMYYYY-HHMM }
  readmeRequired: [wiki/topics/*, wiki/goals/*]
  frontmatter:
    appliesTo: ["**/README.md", "**/AGENTS.md", "wiki/**/*.md"]
    required: [title, slug, type, status, created, updated]
    enum:
      type: [topic, goal, reflection, entry, open-question, rule]
      status: [draft, active, archived]
  codeToDocMapping: []
  index:
    sections: [Topics, Goals, Reflections, Open Questions]
folders:
  raw/entries: { holds: Entries as they were written, type: entry, file: "{date}/entry.md" }
  wiki/topics: { holds: What keeps coming up, type: topic }
  wiki/goals: { holds: Each goal and how it is going, type: goal }
  reflections: { holds: Looks back over a stretch of time, type: reflection, file: "{date}/reflection.md" }
events:
  - { when: The writer makes an entry, write: "Their own words, whole, in `raw/entries/<date>/entry.md`" }
  - { when: An entry or other source is ingested, write: "What it adds, in `wiki/topics/<topic>/`, linked to it" }
  - { when: "A goal is set, advanced or dropped", write: Its `goal` page }
  - { when: The writer asks to look back, write: A `reflection` that cites its entries }
forbidden:
  - Sending anything from this wiki elsewhere, or quoting it outside the journal. It is private.
  - Diagnosis, and speculation about the writer or anyone they mention. Record what was said.
  - Changing an entry once it is written.
