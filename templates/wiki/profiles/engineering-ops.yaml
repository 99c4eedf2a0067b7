name: engineering-ops
description: The plans, parts and operations of a product that is being built and run.
config:
  allowedTopLevel:
    [
      README.md,
      AGENTS.md,
      index.md,
      log.md,
      .audits,
      .research,
      .incidents,
      .open-questions,
      .project-owner-actions,
      .rules,
      .state,
      planning,
      entities,
      platform,
      workers,
      agents,
      workflows,
      runbooks,
      processes,
      environments,
    ]
  datedFolders: { paths: [.audits, .research, .incidents], format: DDMMYYYY-HHMM }
  readmeRequired:
    [
      entities/*,
      planning/prds/*,
      planning/rfcs/*,
      platform/features/*,
      platform/systems/*,
      platform/integrations/*,
      workers/*,
      agents/*,
      workflows/*,
      runbooks/*,
      processes/*,
      environments/*,
    ]
  frontmatter:
    appliesTo: ["**/README.md", "**/AGENTS.md"]
    required: [title, slug, type, status, owner, created, updated]
    enum:
      type:
        [
          feature,
          system,
          entity,
          worker,
          agent,
          workflow,
          integration,
          runbook,
          process,
          environment,
          prd,
          rfc,
          decision,
          incident,
          audit,
          research,
          open-question,
          rule,
        ]
      status: [draft, active, deprecated]
  codeToDocMapping: []
  index:
    sections:
      [
        Planning,
        Entities,
        Features,
        Systems,
        Integrations,
        Workers,
        Agents,
        Workflows,
        Runbooks,
        Processes,
        Environments,
        Incidents,
        Open Questions,
        Recent Activity,
      ]
folders:
  planning/prds: { holds: What to build and for whom, type: prd }
  planning/rfcs: { holds: How to build it, type: rfc }
  planning/decisions: { holds: What was decided and why, type: decision }
  entities: { holds: The things in the data model, type: entity }
  platform/features: { holds: What users can do, type: feature }
  platform/systems: { holds: Services and subsystems, type: system }
  platform/integrations: { holds: Outside services that the product talks to, type: integration }
  workers: { holds: Background and scheduled jobs, type: worker }
  agents: { holds: The product's own model-driven agents, type: agent }
  workflows: { holds: Automated flows across systems, type: workflow }
  runbooks: { holds: What to do when something fails, type: runbook }
  processes: { holds: How the team works, type: process }
  environments: { holds: Where the product runs, type: environment }
  .audits: { holds: Reviews and lint reports, type: audit }
  .incidents: { holds: Accounts of incidents, type: incident }
  .research: { holds: Investigations and summaries of sources, type: research }
events:
  - { when: A feature is proposed, write: "A `prd`, then an `rfc`, before the code" }
  - { when: A choice is made that would be costly to undo, write: A `decision` }
  - {
      when: "A feature, system, integration, worker, agent or workflow is added or changed",
      write: The page of that type,
    }
  - { when: The schema changes, write: "The `entity` page, naming the migration" }
  - { when: An alert is added, write: A `runbook` }
  - { when: Something breaks in production, write: An `incident` }
  - { when: A source is ingested, write: "Its summary, as a `research` page in `.research/<date>/`" }
forbidden:
  - Editing an accepted decision. Write a new one that supersedes it.
  - Credentials in any page. Say where they are kept.
pages:
  planning/roadmap.md:
    title: Product roadmap
    body: |
      The work ahead in order of priority, each item linked to its PRD or RFC.

      ## Now

      ## Next

      ## Later
  .rules/documentation.md:
    title: Documentation rules
    body: |
      - A page changes in the same commit as the code that it describes.
      - A fact stands on one page, and other pages link to it.
      - Cite code by its path, in a code span, so that lint notices when it is gone.
      - A page is `draft` until it is true, and `deprecated` once its subject is gone. A deprecated page links to its successor.
      - `codeToDocMapping` in `memex.config.json` ties folders of code to the pages that they need.
  .rules/migrations.md:
    title: Migration rules
    body: |
      Each migration needs a page: usually that of the entity that it changes.

      The page names the migration's file, and says what changes, why, what happens to existing rows and how to roll back. Or the migration opens with a comment, `Doc:` followed by the page's path from the project's folder.

      To enforce this, map the migrations' folder with `"requiresDoc": "ANY"` and `"severity": "block"`.
  .rules/features.md:
    title: Feature page rules
    body: |
      A feature is finished when its page has these sections.

      | Section | Says |
      |---|---|
      | What | What it does, and for whom |
      | Where | The paths of its code |
      | Flows | The main paths through it, failures included |
      | Surface | Its routes, tables, events and settings |
      | Limits | What it does not do |
      | Open questions | Links to those that concern it |
      | Changelog | One dated line for each change |
  .rules/planning.md:
    title: Planning rules
    body: |
      1. A PRD states the problem, the users and how success is measured.
      2. An RFC links to its PRD, and gives the design, the alternatives and the roll-out.
      3. Code follows the accepted RFC. A small change needs neither document.

      An architecture decision record (ADR) is a `decision` page with the context, the choice and its consequences. Once accepted it is not edited: a later one supersedes it, the two link to each other, and the old one becomes `deprecated`.
  .rules/runbooks.md:
    title: Runbook rules
    body: |
      Write for someone who has just been woken and does not know the system. Give commands that can be pasted.

      | Section | Says |
      |---|---|
      | Trigger | The alert or report that leads here |
      | Symptom | What users and dashboards show |
      | Diagnosis | The checks, in order |
      | Remediation | The steps, and how to undo each |
      | Escalation | Whom to call, and when |
      | Validation | How to tell that it is over |
  .rules/incidents.md:
    title: Incident rules
    body: |
      An account of an incident is blameless: it asks what let the failure happen, not who caused it.

      | Section | Says |
      |---|---|
      | Impact | Who was affected, how badly and for how long |
      | Timeline | What happened and when, with the time zone |
      | Cause | What set it off, and what let it spread |
      | Actions | Each follow-up, with an owner and a date |
