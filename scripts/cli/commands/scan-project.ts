import { targetFolder } from "../../core/paths.ts";
import { ENCODINGS } from "../../scan/tokens.ts";
import { defineCommand, TARGET_FOLDER } from "../command.ts";

export default defineCommand({
  summary: "Measure a project: files, tokens, symbols, imports, manifests and ranking",
  args: TARGET_FOLDER,
  options: {
    "no-cache": { type: "boolean", description: "Neither read nor write the cache" },
    encoding: { type: "string", choices: ENCODINGS, default: "cl100k_base", description: "How tokens are counted" },
    exclude: { type: "string", value: "GLOB", multiple: true, description: "Leave these paths out; may be repeated" },
    budget: { type: "number", minimum: 10, description: "The most tokens that --format compact may print" },
  },
  formats: ["summary", "tree", "compact"],
  examples: ["bearings scan-project", "bearings scan-project ../app --format compact --budget 2000"],
  async run({ args, options, format }) {
    const { printedScan } = await import("../../scan/print.ts");
    const { encoding, exclude, budget } = options;
    const cache = options["no-cache"] ? "off" : "on";
    const printed = await printedScan(targetFolder(args[0]), { format, encoding, exclude, budget, cache });
    return { result: {}, json: () => printed, text: () => printed.toString() };
  },
});
