import { joinPath } from "../../core/paths.ts";
import { replacing } from "../fixes/repair.ts";
import { folderOf } from "../folders.ts";
import type { Job } from "../model.ts";
import { cached, commandsIn, commandsOf } from "../queries.ts";
import type { Rule } from "../rule.ts";
import type { Command } from "../script.ts";

const FLAGS_WITH_VALUE =
  /^(?:--(?:prefix|registry|omit|include|cache|loglevel|workspace|userconfig|only|install-strategy)|-[wC])$/;
const NOT_FROM_LOCKFILE = /^(?:-g|--global|--location=global|--package-lock-only|--dry-run)$/;

export const unlockedInstall: Rule = {
  id: "unlocked-install",
  category: "C",
  severity: "low",
  title: "An install may ignore the lockfile",
  description: "When package.json and the lockfile disagree, this resolves new versions where it should fail.",
  fix: "Use npm ci.",
  *check(pipeline, { files }) {
    for (const site of commandsOf(pipeline)) {
      const { job, script, command } = site;
      const { program, args } = command;
      if (/^(?:pnpm|yarn)$/.test(program) && args.includes("--no-frozen-lockfile")) {
        yield {
          at: script.placeOf(command.shell),
          message: "--no-frozen-lockfile lets the install change the lockfile.",
          fix: "Use --frozen-lockfile.",
        };
      }
      if (program !== "npm" || args.some((arg) => NOT_FROM_LOCKFILE.test(arg))) continue;
      const [verb, ...packages] = operandsOf(command);
      if (!verb || !/^(?:install|i)$/.test(verb.text) || packages.length > 0) continue;
      const folder = folderOf(site);
      const lockfile = joinPath(folder ?? "", "package-lock.json");
      if (folder === undefined || !files.has(lockfile)) continue;
      const dropsLockfile =
        args.some((arg) => /^--(?:no-package-lock|package-lock=false)$/.test(arg)) || editsManifest(job);
      const repair =
        dropsLockfile || verb.isQuoted
          ? undefined
          : replacing(script.body.offsetOf(verb.start), script.body.offsetOf(verb.end - 1) + 1, "ci");
      yield {
        at: script.placeOf(command.shell),
        message: `npm ${verb.text} may change ${lockfile} where it should follow it.`,
        repair,
      };
    }
  },
};

/** `npm ci` would fail in a job that drops the lockfile or edits the manifest on purpose. */
const editsManifest = cached(({ steps }: Job): boolean =>
  commandsIn(steps).some(
    ({ program, args }) =>
      /^(?:rm|mv|sed|jq)$/.test(program) && args.some((arg) => /package(?:-lock)?\.json$/.test(arg)),
  ),
);

function operandsOf({ words, args }: Command): Command["words"] {
  return words.filter(({ text }, at) => !text.startsWith("-") && !FLAGS_WITH_VALUE.test(args[at - 1] ?? ""));
}
