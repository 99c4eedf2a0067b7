import { install } from "../../../scripts/wiki/autopilot/manage.ts";
import { openWiki } from "../../../scripts/wiki/wiki.ts";
import { makeRepository, readFile } from "../../support/project.ts";
import { page, wikiFiles } from "../support.ts";

export const question = (title, fields = {}) =>
  page(title, `What about ${title}?`, { type: "open-question", status: "open", ...fields });

/** A repository with the autopilot installed. */
export function autopilotProject(pages, autopilot = {}, files = {}) {
  const root = makeRepository({
    ...wikiFiles(pages, { autopilot }),
    "src/billing.ts": "export function retry() {}\n",
    ...files,
  });
  const wiki = openWiki(root);
  install(wiki);
  const stored = (name) => readFile(root, `.memex/.autopilot/${name}`);
  return { root, wiki, stored, state: () => JSON.parse(stored("state.json")) };
}
