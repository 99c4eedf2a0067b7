import { describe, expect, test } from "vitest";
import { staleClaims } from "../../scripts/verify/check.ts";
import { openRepository } from "../../scripts/verify/repository/repository.ts";
import { commit, linkTo, makeRepository } from "../support/project.ts";

const root = makeRepository({
  ".gitignore": "generated/\n*.local.json\n",
  ".nvmrc": "22\n",
  ".env.example": "SHOP_PORT=\n",
  "package.json": {
    name: "shop",
    workspaces: ["packages/*"],
    packageManager: "pnpm@9.1.0",
    engines: { node: ">=20" },
    scripts: { test: "vitest", lint: "eslint .", "db:migrate": "x" },
    dependencies: { vue: "^3.5.0", lodash: "4", "@scope/pkg.js": "1" },
    devDependencies: { typescript: "5", "@biomejs/biome": "2" },
  },
  "packages/api/package.json": { name: "@shop/api", scripts: { serve: "x" } },
  "packages/api/src/server.ts": "export class Server { listen() {} }\n// oldListen\nprocess.env.SHOP_DATABASE_URL;",
  "packages/web/package.json": { name: "@shop/web" },
  "src/routes/[id]/page.ts": "",
  "src/user-store.ts": "export function loadUser() {}",
  "src/old/thing.ts": "export const thing = 'a long enough line for git to see the rename';",
  "src/gone.ts": "process.env.RETIRED_FLAG",
  "resources/a.txt": "",
  "tests/store.py": "",
  "tools/upload.py": "os.makedirs('resources/uploads')\nopen(HERE / 'resources' / 'progress.json', 'w')",
  "forwarding/Makefile": "_run:\n\t$(MAKE) -f a.mk $(MAKECMDGOALS)\n$(if $(MAKECMDGOALS),$(MAKECMDGOALS): %: _run)",
  "docs/My Guide.md": "# Guide\n## Set-up & run\n```\n## Fenced\n```",
  linked: linkTo("docs"),
  Makefile: "include rules.mk\nA := b:c\nbuild check: dep\n\techo\ndocker-%:\n\techo",
  "rules.mk": "release:\n",
  justfile: "alias t := tidy\ntidy target='a:b':\n  echo",
  "Taskfile.yml": "includes: { docs: ./docs }\ntasks: { fmt: { aliases: [f] } }",
});
commit(root, {
  "src/old": null,
  "src/new/thing.ts": "export const thing = 'a long enough line for git to see the rename';",
  "src/gone.ts": null,
});
const repository = await openRepository(root);

const shell = (...lines) => ["```sh", ...lines, "```"].join("\n");
const found = async (text, path = "AGENTS.md") =>
  (await staleClaims(repository, path, text)).map(({ rule, severity, line, suggestion }) => [
    rule,
    severity,
    line,
    suggestion,
  ]);

describe("stale", () => {
  test.each([
    ["See `src/missing.ts`.", "path", "medium", 1, null],
    ["Run `make\u00a0nothing`.", "target", "high", 1, null],
    ["Start at src/missing.ts, then go on.", "path", "medium", 1, null],
    ["Add routes in `src/handlers/`.", "path", "medium", 1, null],
    ["Never edit `src/schema.ts`.", "path", "medium", 1, null],
    ["See `src/old/thing.ts:12`.", "path", "medium", 1, "src/new/thing.ts"],
    ["See `src/old`.", "path", "medium", 1, "src/new"],
    ["See `src/userStore.js`.", "path", "medium", 1, "src/user-store.ts"],
    ["See `src/lib/server.ts`.", "path", "medium", 1, "packages/api/src/server.ts"],
    ["See `src/user-stor.ts`.", "path", "medium", 1, "src/user-store.ts"],
    ["- e.g. `a/b.ts`\n- See `src/missing.ts`", "path", "medium", 2, null],
    ["It was removed. See `src/missing.ts`.", "path", "medium", 1, null],
    [shell("cd packages/api", "node src/user-store.ts"), "path", "medium", 3, "src/user-store.ts"],
    [
      "```\n.\n├── src/\n│   ├── routes/\n│   └── views/   # pages\n│       └── a.ts\n└── docs/\n```",
      "path",
      "medium",
      5,
      null,
    ],
    ["```\nsrc/\n  routes/\n  views/\n```", "path", "medium", 4, null],
    ["Tests are `src/**/*.spec.ts`.", "glob", "medium", 1, null],
    ["---\r\nglobs: *.ts, src/{a,b}/*.ts\r\n---\r\n", "glob", "medium", 2, null],
    ["[guide](docs/missing.md)", "link", "medium", 1, null],
    ["[a][b]\n\n[b]: mdc:src/old/thing.ts", "link", "medium", 3, "src/new/thing.ts"],
    ["[guide](docs/My%20Guide.md#fenced)", "link", "medium", 1, null],
    ["Read @docs/missing.md first.", "import", "high", 1, null],
    ["`packages/api/src/server.ts:Server.listn`", "symbol", "medium", 1, "listen"],
    ["`server.ts#oldListen`", "symbol", "medium", 1, null],
    ["Call `loadUsers()` in `src/user-store.ts`.", "symbol", "medium", 1, "loadUser"],
    ["Run `npm run lnt`.", "script", "high", 1, "lint"],
    [shell("$ CI=1 pnpm test && pnpm deploy:all # ship"), "script", "high", 2, null],
    ["`pnpm --filter @shop/web serve`", "script", "high", 1, null],
    ["`pnpm -w serve`", "script", "high", 1, null],
    ["Run `pnpm serve`.", "script", "low", 1, null],
    ["`make biuld`", "target", "high", 1, "build"],
    ["`just nope tidy`", "target", "high", 1, null],
    ["`task nope`", "target", "high", 1, null],
    [shell("npm ci"), "package-manager", "high", 2, "pnpm"],
    ["Always use yarn.", "package-manager", "high", 1, "pnpm"],
    ["## Environment\n\n- `SHOP_DATABASE_URI`", "env", "medium", 3, "SHOP_DATABASE_URL"],
    ["Set the environment variable `RETIRED_FLAG`.", "env", "medium", 1, null],
    [shell('psql "$SHOP_DB"'), "env", "medium", 2, null],
    ["Built with Vue 3.4.", "version", "medium", 1, "3.5"],
    ["Needs Node.js 18+.", "version", "medium", 1, "20"],
    ["There are 40 TypeScript files.", "count", "low", 1, "4"],
    ["<!-- bearings:begin x -->\n\n5 TypeScript files\n\n<!-- bearings:end x -->", "count", "low", 3, "4"],
    ["Never commit changes to `src/schema.ts`.", "path", "medium", 1, null],
    ["If you'd like to change it, see `src/missing.ts`.", "path", "medium", 1, null],
    ["## Changelog\n\nKeep it in `docs/changes.md`.", "path", "medium", 3, null],
    ["## Examples\n\nSee `src/gone.ts`.", "path", "medium", 3, null],
    ["## Roadmap\n\nMore.\n\n## Layout\n\n`src/missing.ts`", "path", "medium", 7, null],
    ["例如 `src/a.ts`。入口是 `src/missing.ts`。", "path", "medium", 1, null],
    ["`packages/api/src/Client`", "path", "medium", 1, null],
    ["Tests are in `tests/routes/`.", "path", "medium", 1, null],
    [shell("docker compose -f docs/compose.yml up"), "path", "medium", 2, null],
    ["If it does not pass, run `npm run repair`.", "script", "high", 1, null],
    ["Never push without running `make verify`.", "target", "high", 1, null],
    ["Run `npm run check.all`: CI fails otherwise.", "script", "high", 1, null],
    ["| Don't | Do |\n|-|-|\n| `make deploy` | `make ship` |", "target", "high", 3, null],
    ["```\nmake ship    Send it off\n```", "target", "high", 2, null],
    ["It runs on Node 18+.", "version", "medium", 1, "20"],
    ["Example layout:\n\n```\nsrc/\n  routes/\n  gone.ts\n```", "path", "medium", 6, null],
    ["Write Vue 2 components.", "version", "medium", 1, "3"],
    [`${"word ".repeat(7000)}`, "size", "low", 1, null],
  ])("%#: %j", async (text, ...expected) => {
    expect(await found(text)).toEqual([expected]);
  });

  test("a bare name that only history anchors is low", async () => {
    expect(await found("See `gone.ts`.", "src/AGENTS.md")).toEqual([["path", "low", 1, null]]);
  });

  test("a namesake that git shows to be another file is no suggestion, from any folder", async () => {
    const other = makeRepository({ "a/sum.rb": "one", "b/sum.rb": "two" });
    commit(other, { "a/sum.rb": null });
    const findings = await staleClaims(await openRepository(other), ".cursor/rules/x.mdc", "[sum](mdc:a/sum.rb)");
    expect(findings.map(({ suggestion }) => suggestion)).toEqual([null]);
  });

  test("a near name is sought for the first folder that is missing", async () => {
    const other = makeRepository({ "src/tests/index.ts": "", "lib/index.ts": "" });
    const findings = await staleClaims(await openRepository(other), "AGENTS.md", "`src/test/index.ts`");
    expect(findings.map(({ suggestion }) => suggestion)).toEqual(["src/tests/index.ts"]);
  });

  test("a long CLAUDE.md", async () => {
    expect(await found("a\n".repeat(201), "CLAUDE.md")).toEqual([["size", "low", 1, null]]);
  });
});

describe("silent", () => {
  test.each([
    "`src/server.ts`, `src/user-store`, `src/routes/[id]/page.ts`, `linked/My Guide.md`, `src/user-store.ts:99`",
    "`exports/dependencies`, `for..in/of`, `6/7/8`, `MIT/Apache-2.0`, `package.json/toml`, `resources/read`",
    "`src/<name>.ts`, `src/{name}.ts`, `src/[plugin-name]/a.ts`, `src/path/to/a.ts`, `src/foo.ts`, `src/MyThing.ts`, `./src/...`",
    "Name it well, for example\n`src/missing.ts`.",
    "`src/generated/a.ts`, `src/a.local.json`, `packages/api/dist/a.js`, `node_modules/x/a.js`",
    "`google/go-github`, `ghcr.io/org/app`, `@scope/name`, `lodash/fp`, `application/json`, `/oauth2/token`, `GET /users`, `origin/main`",
    "`/etc/a.conf`, `~/.config/a.json`, `../sibling/a.ts`, https://example.com/src/missing.ts",
    "In the upstream repository, see `src/missing.ts`.",
    "Create a new `src/missing.ts`. The report is saved to `docs/report.md`.",
    "`src/gone.ts` was removed. Read `docs/notes.md` if it exists. Use `src/user-store.ts` instead of `src/users.ts`.",
    shell("mkdir src/fresh && cd src/fresh", "npm run anything", "cat src/missing.ts"),
    shell("node src/user-store.ts > docs/out.md", "cat docs/out.md", "tsc -o src/out.js", "git checkout src/feature/x"),
    shell("cd packages/api && pnpm serve", "pnpm lint"),
    "```ts\nimport 'src/missing.ts'\n```\n\n<!-- `src/missing.ts` -->",
    "```\nmy-plugin/\n├── package.json\n├── main.ts\n└── icon.png\n```",
    "`src/**/*.ts`, `*.snap`, `src/{user-store,none}.ts`",
    "[a](docs/My%20Guide.md#set-up--run) [b](#here) [c](https://example.com/a.md) [d](../../issues) [e](/login)\n\n# Here",
    "Ask @alice.smith or a@b.md about @scope/pkg.js and `@docs/missing.md`.",
    "`server.ts:Server.listen`, `src/user-store.ts::loadUser`",
    "`npm run lint`, `npm test`, `pnpm db:migrate`, `pnpm tsc`, `pnpm biome check`, `pnpm why vue`, `bun test`, `npm run <script>`",
    "`pnpm -r serve`, `pnpm -F api serve`, `npm -w packages/api run serve`, `yarn workspace @shop/api serve`, `pnpm -C packages/api serve`",
    "In `packages/api`, run `pnpm serve`.",
    "Never run `npm run deploy` or `yarn install`. Do not use npm.",
    "`npm i -g pnpm`, `npm install shop`, `npx x`. The tool runs `npm install` for you. Use npm scripts.",
    "`make build check release docker-push -j 4 V=1`, `just t a b`, `task f`, `task docs:serve`. Make sure you just run it.",
    "Environment: `SHOP_PORT`, `SHOP_DATABASE_URL`, `NODE_OPTIONS`, `OTHER_TOOL_KEY`. The constant is `SHOP_LIMIT`.",
    "Node 22, Node 20+, Vue 3, Vue 3.5, pnpm 9. We migrated from Vue 2. Go 2 levels up.",
    "About 5 TypeScript files. Never touch more than 2 TypeScript files.",
    "Never commit `gone.ts` or `src/gone.ts`. Avoid `src/helpers/` folders. We don't have a `src/index.ts`. `src/a.ts` doesn't exist. `npm ci` doesn't work.",
    "### Never\n\n- Commit `src/gone.ts`\n- `npm install`\n\n**Avoid**\n\n- `make deploy`",
    "- ❌ `src/Utils.ts`\n- Wrong: `src/a_b.ts`\n- ~~`src/gone.ts`~~\n- `npm install` is blocked",
    "`src/gone.ts` is gone. It is `src/user-store.ts` (was `src/users.ts`). Use `src/hooks/` (create it first).",
    "## Changelog\n\n- Updated `src/gone.ts`\n\n### 2024-01-05\n\n- `src/old/`\n\n## Roadmap\n\n### Soon\n\n- `src/billing.ts`",
    "`src/a.ts`, for example. `src/FEATURE/a.ts`, `docs/0001-title.md`\n\n## Example\n\n`src/shapes/circle.ts`",
    "- 例如 `src/a.ts`\n- 创建 `src/b.ts`\n- 不要运行 `npm install`\n- z. B. `src/c.ts`\n- `src/gone.ts` удалён",
    "`packages/api/src/Server`, `packages/api/src/server.listen()`, `src/user-store.ts(x)`",
    "Uploads lie in `resources/uploads/`.\n\n```\nresources/\n  a.txt\n  uploads/\n```",
    "```\nmake build    Build it all\nmake check - lint it\njust run the tests\n```\n\n`make -I inc build`, `just --set a b tidy`",
    "`make -C forwarding anything`",
    `## API\n\n### Commands\n\n\`pnpm serve\`\n\n## Other\n\n${shell("# in packages/api", "pnpm lint", "pnpm serve")}`,
    "TypeScript (2 spaces). TypeScript: 4-space indent. Vue: 3000. Vue 2's mixins. It keeps the Vue 2 file structure.",
    "The next run reads `resources/progress.json`. `pytest tests/path.py`, `pytest tests/module/`",
    "## Recommended layout\n\n```\nsrc/\n  routes/\n  views/\n```",
    "When you audit, ignore `src/old/` and `src/scratch/`.",
    "The flag is ignored on Node 18+. CI installs Node 18.",
    "The build generates a picture for each theme:\n\n- `docs/light/a.gif`",
    "A `src/a_*/` glob matches nothing. It belongs in `src/a.ts` (no such file so far).",
    "See `src/missing.ts`. <!-- bearings-ignore -->\n\n<!-- bearings-ignore -->\n\n- `src/missing.ts`\n- `npm run nope`",
  ])("%#: %j", async (text) => {
    expect(await found(text)).toEqual([]);
  });

  test("a guide that a tool ships speaks of its users' projects", async () => {
    expect(await found("See `src/missing.ts` and `src/gone.ts`.", ".sometool/CLAUDE.md")).toHaveLength(1);
    expect(await found("Vue 2, in `src/missing.ts`.", ".cursor/skills/vue/AGENTS.md")).toEqual([]);
  });
});
