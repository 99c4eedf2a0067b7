import { defineCommand } from "../../command.ts";

export default defineCommand({
  summary: "Show how the wiki's pages link: hubs, orphans and dead ends, or a diagram",
  formats: ["mermaid", "dot"],
  examples: ["bearings wiki graph", "bearings wiki graph --format mermaid"],
  async run({ format }) {
    const { withWiki } = await import("../../../wiki/with-wiki.ts");
    const { loadModel } = await import("../../../wiki/model.ts");
    const { asDot, asMermaid, describeGraph, sizeLines } = await import("../../../wiki/links/diagram.ts");
    const { shapeLines } = await import("../../../wiki/summaries.ts");
    const result = describeGraph(await withWiki(loadModel));
    const summary = [...sizeLines(result), ...shapeLines(result)];
    return {
      result,
      text: () => (format === "mermaid" ? asMermaid(result) : format === "dot" ? asDot(result) : summary),
    };
  },
});
