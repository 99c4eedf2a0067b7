import { z } from "zod";
import { targetFolder } from "../../core/paths.ts";
import { defineTool } from "../tool.ts";

export const wikiSearchTool = defineTool({
  name: "wiki_search",
  description:
    "Search the project's wiki. Gives the best pages, each with its path from the project, title and a snippet.",
  input: {
    query: z.string().min(1).describe("Key words or a question, in any language"),
    project_path: z.string().default(".").describe("The project's folder, or any folder below it"),
    limit: z.number().int().min(1).max(50).default(8).describe("The most pages to list"),
  },
  isReadOnly: true,
  async run({ query, project_path, limit }) {
    const { openWiki } = await import("../../wiki/wiki.ts");
    const { searchWiki } = await import("../../wiki/search/search.ts");
    return searchWiki(openWiki(targetFolder(project_path)), query, { limit });
  },
});
