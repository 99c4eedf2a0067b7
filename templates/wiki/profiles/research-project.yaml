name: research-project
description: Research and planning for something that will later be built.
config:
  allowedTopLevel:
    [
      README.md,
      AGENTS.md,
      index.md,
      log.md,
      .open-questions,
      .project-owner-actions,
      .rules,
      .state,
      raw,
      wiki,
      research,
      architecture,
      systems,
      evaluation,
    ]
  readmeRequired: [wiki/entities/*, wiki/concepts/*, research/experiments/*, architecture/*, systems/*, evaluation/*]
  frontmatter:
    appliesTo:
      [
        "**/README.md",
        "**/AGENTS.md",
        "wiki/**/*.md",
        "research/**/*.md",
        "architecture/**/*.md",
        "systems/**/*.md",
        "evaluation/**/*.md",
      ]
    required: [title, slug, type, status, created, updated]
    enum:
      type:
        [
          entity,
          concept,
          summary,
          analysis,
          synthesis,
          hypothesis,
          methodology,
          literature-review,
          experiment,
          prompt,
          architecture,
          system,
          evaluation,
          open-question,
          rule,
        ]
      status: [draft, active, deprecated]
  naming:
    exceptions: [README.md, AGENTS.md, CHANGELOG.md, ROADMAP.md, .resolved]
  codeToDocMapping: []
  index:
    sections:
      [
        Entities,
        Concepts,
        Summaries,
        Analyses,
        Syntheses,
        Hypotheses,
        Experiments,
        Architecture,
        Systems,
        Evaluation,
        Open Questions,
        Recent Activity,
      ]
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
  research/hypotheses: { holds: Claims that can be tested, type: hypothesis }
  research/literature-review: { holds: What is already known in a field, type: literature-review }
  research/methodology: { holds: How things are measured, type: methodology }
  research/experiments: { holds: "Each experiment, with its set-up and results", type: experiment }
  research/prompts: { holds: Prompts worth using again, type: prompt }
  architecture: { holds: Designs for the whole, type: architecture }
  systems: { holds: The parts that will be built, type: system }
  evaluation: { holds: How success will be judged, type: evaluation }
events:
  - { when: A source is ingested, write: "A `summary` in `wiki/summaries/`, linked to the source" }
  - {
      when: A source says something of substance about a thing or an idea,
      write: "Its `entity` or `concept` page, new or updated",
    }
  - { when: An answer is worth keeping, write: An `analysis` }
  - { when: Several sources bear on one subject, write: A `synthesis` }
  - { when: A guess could be tested, write: "A `hypothesis`, with what would refute it" }
  - { when: A test is run, write: "An `experiment`, linked to its hypothesis, whatever the result" }
  - { when: A design takes shape, write: "An `architecture` or `system` page, linked to its evidence" }
forbidden:
  - Changing a file under `raw/`. Corrections go in the pages that cite it.
  - Stating a claim without a link to its source, or dropping one side of a disagreement.
pages:
  research/roadmap.md:
    title: Research roadmap
    body: |
      The lines of enquiry in order of priority, each linked to its hypothesis or experiment.

      ## Now

      ## Next

      ## Later
  .rules/moving-to-engineering-ops.md:
    title: Moving to engineering-ops
    body: |
      Move when code is being shipped and the pages must follow it.

      1. Print the other profile's config with `bearings wiki profiles engineering-ops`.
      2. In `memex.config.json`, set `profile` to `engineering-ops`, and add that profile's folders, README trees, types and index sections to the present ones. The research stays where it is.
      3. Run `bearings wiki init --missing` for the new folders and guides.
      4. Move each built system with `bearings wiki mv systems/<name> platform/systems/<name>`, and turn settled designs into decisions with `bearings wiki promote`.
      5. Add `codeToDocMapping` entries, and run `bearings wiki lint`.
