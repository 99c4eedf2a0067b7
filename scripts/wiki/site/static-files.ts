import { readFileSync } from "node:fs";
import { lazy } from "../../core/collections.ts";
import { builtPath, pluginPath } from "../../core/plugin.ts";

const template = (name: string): string => readFileSync(pluginPath("templates/wiki/site", name), "utf8");
const bundle = (name: string): string => readFileSync(builtPath("browser", `wiki-${name}.js`), "utf8");

/** What every site has under `static/`. */
export const staticFiles = lazy(
  () =>
    new Map([
      ["static/site.css", ["base.css", "layout.css", "prose.css", "notes.css", "graph.css"].map(template).join("\n")],
      ["static/icon.svg", template("icon.svg")],
      ["static/theme.js", bundle("theme")],
      ["static/site.js", bundle("site")],
      ["static/graph.js", bundle("graph")],
    ]),
);
