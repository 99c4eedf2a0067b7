// The nine kinds of knowledge that code does not state: how to spot each in documents and in code, and what to ask.

import type { FileFacts } from "../../scan/types.ts";

export interface QuestionTemplate {
  /** `a` and `b` are the two files or folders that show the category best, as code spans. */
  ask(a: string, b: string): string;
  example: string;
}

export interface Category {
  /** As in the coverage file. */
  key: string;
  title: string;
  /** Where an answer goes, unless the model names a section. It must match `topic`. */
  heading: string;
  /** Words that put a heading, or a mention, in this category. */
  topic: RegExp;
  hasSignal(path: string, facts: FileFacts, fanIn: number): boolean;
  /** What an agent does wrong without it. */
  stake: string;
  questions: QuestionTemplate[];
}

const isSource = ({ role }: FileFacts): boolean => role === "source";
/** Such as a version file: much used and often changed, with nothing in it to ask about. */
const isOnlyConstants = ({ symbols, imports: used, routes, has_main }: FileFacts): boolean =>
  used.length + routes.length === 0 &&
  !has_main &&
  symbols.every(({ kind }) => kind === "variable" || kind === "module");
const imports = (facts: FileFacts, pattern: RegExp): boolean =>
  facts.imports.some(({ specifier }) => pattern.test(specifier));
/** Tested against the path's words, so that `auth` is not found in `author`. */
const isNamed = (path: string, pattern: RegExp): boolean =>
  pattern.test(
    path
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .replace(/[_\W]+/g, " ")
      .toLowerCase(),
  );

export const CATEGORIES: readonly Category[] = [
  {
    key: "C1_architecture",
    title: "Architecture",
    heading: "Architecture",
    topic:
      /\b(?:architecture|boundar(?:y|ies)|data flow|system design|layers?|modules|components|(?:project|repo\w*|code|folder|directory) (?:structure|layout|map))\b/i,
    hasSignal: (_, facts, fanIn) =>
      isSource(facts) && !isOnlyConstants(facts) && (fanIn >= 3 || facts.routes.length > 0 || Boolean(facts.has_main)),
    stake: "An agent puts code in the wrong module, or imports across a boundary.",
    questions: [
      {
        ask: (a, b) => `What must never be added to ${a} or ${b}, and which imports are forbidden there?`,
        example: "It holds types only. It imports nothing of ours, so that every layer can use it.",
      },
      {
        ask: (a) =>
          `A new feature needs something like what ${a} does. Does it go there or in a module of its own, and what decides?`,
        example: "A new module once it has its own table. Otherwise extend the existing one.",
      },
      {
        ask: (a) => `Which callers should go through ${a}, and which shortcut past it would a reviewer refuse?`,
        example: "Handlers call services. Only services may query the database.",
      },
    ],
  },
  {
    key: "C2_domain_model",
    title: "Domain model",
    heading: "Domain rules",
    topic:
      /\b(?:domain|business (?:rules?|logic)|glossary|terminology|invariants?|data model|(?:core |key )?concepts)\b/i,
    hasSignal: (path, facts) =>
      isSource(facts) &&
      !isNamed(path, /\b(?:ui|tui|components|views)\b/) &&
      isNamed(path, /\b(?:models?|entit(?:y|ies)|domain|schemas?|validat\w+|enums?|rules|polic(?:y|ies)|types)\b/),
    stake: "An agent writes code that runs, and breaks a rule of the business.",
    questions: [
      {
        ask: (a) => `Which rule must always hold for the data in ${a}, though no type or check enforces it?`,
        example: "An order's total never changes once it is paid. A refund is a new row.",
      },
      {
        ask: (a, b) => `Which names in ${a} or ${b} mean something other than a newcomer would think?`,
        example: "An account is a company, not a login. A login is a member.",
      },
      {
        ask: (a) => `Which changes of state in ${a} are forbidden or final?`,
        example: "Cancelled is final. Draft may skip review only for administrators.",
      },
    ],
  },
  {
    key: "C3_conventions",
    title: "Conventions",
    heading: "Conventions",
    topic:
      /\b(?:conventions?|code style|style guide|coding (?:standards?|guidelines|style)|naming|patterns|error handling|code quality)\b/i,
    hasSignal: (path, facts, fanIn) =>
      isSource(facts) &&
      !isOnlyConstants(facts) &&
      (fanIn >= 5 || isNamed(path, /\b(?:utils?|helpers?|common|shared|errors?|exceptions?|logg\w+|base)\b/)),
    stake: "An agent writes its own version of a helper, in a style that reviewers send back.",
    questions: [
      {
        ask: (a, b) => `What do newcomers write again that ${a} or ${b} already has?`,
        example: "Date formatting and retries. Use the helpers, never the libraries directly.",
      },
      {
        ask: (a) => `When code that uses ${a} fails, should it throw, return an error or log, and who tells the user?`,
        example: "Throw a typed error. Only the top-level handler logs and prints.",
      },
      {
        ask: (a) => `Is ${a} a good file to imitate? If not, which is?`,
        example: "No, it predates the current style. Copy the newest service instead.",
      },
    ],
  },
  {
    key: "C4_integration",
    title: "Integrations",
    heading: "Integrations",
    topic:
      /\b(?:integrations?(?! test)|external (?:services?|apis?|dependenc\w+)|third.party|webhooks?|environment variables|api clients?|retr(?:y|ies))\b/i,
    hasSignal: (path, facts) =>
      isSource(facts) &&
      (imports(
        facts,
        /^(?:axios|got|undici|node-fetch|requests|httpx|aiohttp|boto3|stripe|openai|anthropic|twilio|reqwest|faraday|@aws-sdk|@octokit|@supabase|GuzzleHttp|google\.golang)\b/,
      ) ||
        isNamed(path, /\b(?:clients?|integrations?|webhooks?|providers?|adapters?|gateways?)\b/) ||
        facts.env_reads.some(({ name }) => /_(?:URL|KEY|TOKEN|HOST)$/.test(name))),
    stake: "An agent calls a service without its retries, limits or test double.",
    questions: [
      {
        ask: (a) => `When what ${a} talks to is slow or down, what should happen: retry, fall back or fail?`,
        example: "Three retries for reads. Never retry a payment without its idempotency key.",
      },
      {
        ask: (a, b) => `How do ${a} and ${b} behave differently locally, in tests and in production?`,
        example: "Locally they use a fake. Tests must never reach the real service.",
      },
      {
        ask: (a) => `Which limit or quirk of the service behind ${a} has caught someone out?`,
        example: "It allows ten calls a second, and reports errors with status 200.",
      },
    ],
  },
  {
    key: "C5_operations",
    title: "Operations",
    heading: "Operations and deployment",
    topic:
      /\b(?:deploy\w*|operations|releas(?:e|es|ing)|ci(?:\/cd)?|pipelines?|rollbacks?|monitoring|feature flags?|publishing)\b/i,
    hasSignal: (path, { role }) =>
      role !== "fixture" &&
      /^\.github\/workflows\/|^\.(?:gitlab-ci|circleci)|(?:^|\/)(?:Dockerfile|Jenkinsfile|(?:docker-)?compose[^/]*\.ya?ml$|(?:deploy|k8s|helm|terraform)\/|(?:deploy|release)[^/]*\.(?:sh|[jt]s|py)$|(?:fly|netlify)\.toml|vercel\.json)/.test(
        path,
      ),
    stake: "An agent breaks the pipeline, or ships what cannot be rolled back.",
    questions: [
      {
        ask: (a) => `What sets off ${a}, and what must be true before a change reaches users?`,
        example: "A tag on main. Migrations go first, and must work with the old code.",
      },
      {
        ask: (a, b) => `If a change that passed ${a} and ${b} goes wrong, how is it noticed and undone?`,
        example: "An alert on the error rate. We revert the commit, and never fix forward.",
      },
      {
        ask: (a) => `Which step of ${a} fails for reasons that cannot be seen locally?`,
        example: "The licence check, after any change of dependencies.",
      },
    ],
  },
  {
    key: "C6_testing",
    title: "Testing",
    heading: "Testing",
    topic: /\b(?:tests?|testing|mocks?|mocking|fixtures?|coverage)\b/i,
    hasSignal: (path, { role, symbols, imports: used }) =>
      role === "test" && symbols.length + used.length > 0 && !isNamed(path, /\b(?:helpers?|conftest|setup) \w+$/),
    stake: "An agent writes the wrong kind of test, and mocks what should be real.",
    questions: [
      {
        ask: (a) => `In tests such as ${a}, what may be mocked, and what must be real?`,
        example: "Mock only the network. The database is real, and reset for each test.",
      },
      {
        ask: (a, b) => `For a bug fix, should a new test look like ${a} or like ${b}, and what decides?`,
        example: "A unit test, unless the bug crossed two modules.",
      },
      {
        ask: (a) => `Which shared fixtures or helpers should a test beside ${a} use?`,
        example: "Build records with the factories. Never write them by hand.",
      },
    ],
  },
  {
    key: "C7_security",
    title: "Security",
    heading: "Security",
    topic: /\b(?:security|auth(?:entication|ori[sz]ation)?|permissions?|secrets?|access control|sensitive)\b/i,
    hasSignal: (path, facts) =>
      isSource(facts) &&
      (isNamed(
        path,
        /\b(?:o?auth|authenticat\w+|authori[sz]\w+|permissions?|security|login|passwords?|crypto|guards?|jwt|rbac|credentials?|sanitiz\w+)\b/,
      ) ||
        imports(facts, /^(?:jsonwebtoken|jose|bcrypt\w*|argon2|passport|next-auth|jwt|passlib)\b/)),
    stake: "An agent skips a permission check, or logs what must stay secret.",
    questions: [
      {
        ask: (a) => `What must new code call from ${a} before it acts for a user, and what happens if it forgets?`,
        example: "The role check, in every handler. Nothing is denied by default.",
      },
      {
        ask: (a, b) => `Which values that pass through ${a} or ${b} must never be logged or returned?`,
        example: "Tokens and e-mail addresses. Log the user's id instead.",
      },
      {
        ask: (a) => `Which input reaches ${a} already checked, and which must it distrust?`,
        example: "Bodies are validated earlier. Headers and file names are not.",
      },
    ],
  },
  {
    key: "C8_performance",
    title: "Performance",
    heading: "Performance",
    topic:
      /\b(?:performance|cach(?:e|es|ing)|pagination|latency|benchmarks?|scal(?:ing|ability)|rate limit\w*|profiling)\b/i,
    hasSignal: (path, facts) =>
      isSource(facts) &&
      (isNamed(path, /\b(?:cach\w+|paginat\w+|queues?|workers?|batch\w*|pools?|throttl\w+|rate limit\w*|perf\w*)\b/) ||
        facts.concurrency.length > 0),
    stake: "An agent adds an unbounded query, or leaves a cache stale.",
    questions: [
      {
        ask: (a) => `How much data does ${a} meet in real use, and what harmless-looking change would make it slow?`,
        example: "Up to a million rows. One query inside the loop has done it before.",
      },
      {
        ask: (a, b) => `What is cached or batched in ${a} and ${b}, and what must a change do to keep that right?`,
        example: "Prices are cached for an hour. Any write to them must clear the key.",
      },
      {
        ask: (a) => `How would you check that a change to ${a} has cost nothing?`,
        example: "Run the benchmark before and after. Five percent is noise.",
      },
    ],
  },
  {
    key: "C9_historical_decisions",
    title: "History and debt",
    heading: "Past decisions and tech debt",
    topic:
      /\b(?:tech(?:nical)? debt|decisions?|adrs?|rationale|legacy|deprecat\w+|known issues|workarounds?|gotchas|landmines|migration plan)\b/i,
    hasSignal: (path, facts) =>
      isSource(facts) && (Boolean(facts.has_debt_marks) || isNamed(path, /\b(?:legacy|deprecated|old|compat|v[12])\b/)),
    stake: "An agent builds on code that is meant to go, or undoes a deliberate choice.",
    questions: [
      {
        ask: (a) => `${a} has marks of unfinished or retired work. What in it should new code not build on?`,
        example: "The old exporter goes next quarter. Use the streaming one.",
      },
      {
        ask: (a, b) => `What in ${a} or ${b} looks wrong, and is so on purpose?`,
        example: "The double fetch works around a bug in the vendor's API.",
      },
      {
        ask: (a) => `What was tried in ${a} and given up, that someone might try again?`,
        example: "Parallel writes. They deadlocked under load.",
      },
    ],
  },
];

/** `C4`. */
export const codeOf = ({ key }: Category): string => key.slice(0, 2);
