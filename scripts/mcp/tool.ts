import type { z } from "zod";

/** One MCP tool. The server starts in every session, so `run` imports its capability when it is called. */
export interface Tool<Shape extends z.ZodRawShape = z.ZodRawShape> {
  name: string;
  description: string;
  input: Shape;
  isReadOnly: boolean;
  /** The result goes to the model as JSON, so keep it short. A `UserError` becomes the tool's error. */
  run(input: z.infer<z.ZodObject<Shape>>): Promise<object>;
}

export function defineTool<Shape extends z.ZodRawShape>(tool: Tool<Shape>): Tool {
  return tool as Tool;
}
