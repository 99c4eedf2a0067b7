import type { Tool } from "../tool.ts";
import { generateAgentsMd } from "./generate-agents-md.ts";
import { verifyTool } from "./verify.ts";
import { wikiSearchTool } from "./wiki-search.ts";

export const TOOLS: readonly Tool[] = [generateAgentsMd, verifyTool, wikiSearchTool];
