name: generic
description: A plain wiki of topics, for any project.
config:
  allowedTopLevel:
    [README.md, AGENTS.md, index.md, log.md, .open-questions, .project-owner-actions, .rules, .state, topics]
  readmeRequired: [topics/*]
  frontmatter:
    appliesTo: ["**/README.md", "**/AGENTS.md"]
    required: [title, slug, type, status, created, updated]
    enum:
      type: [topic, open-question, rule]
      status: [draft, active, deprecated]
  codeToDocMapping: []
  index:
    sections: [Topics, Open Questions, Recent Activity]
folders:
  topics: { holds: "One folder for each subject, with its notes beside the README", type: topic }
events:
  - { when: A subject comes up that will matter again, write: A `topic` }
  - {
      when: A source is ingested,
      write: "Its summary, as a `topic` page in `topics/<topic>/`, linked from that topic's README",
    }
