import type { Tool } from "../tool.ts";
import { generateAgentsMd } from "./generate-agents-md.ts";
import { verifyTool } from "./verify.ts";

export const TOOLS: readonly Tool[] = [generateAgentsMd, verifyTool];
