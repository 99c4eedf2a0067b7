// GitHub's own validator, fed from our tree. That spares a second parse, and its misreading of folded blocks.
import type { ObjectReader } from "@actions/workflow-parser/templates/object-reader";
import { TemplateContext, TemplateValidationErrors } from "@actions/workflow-parser/templates/template-context";
import { readTemplate } from "@actions/workflow-parser/templates/template-reader";
import {
  BooleanToken,
  LiteralToken,
  MappingToken,
  NullToken,
  NumberToken,
  SequenceToken,
  StringToken,
} from "@actions/workflow-parser/templates/tokens/index";
import { NoOperationTraceWriter } from "@actions/workflow-parser/templates/trace-writer";
import { WORKFLOW_ROOT } from "@actions/workflow-parser/workflows/workflow-constants";
import { getWorkflowSchema } from "@actions/workflow-parser/workflows/workflow-schema";
import type { Problem } from "../../model.ts";
import { placeIn } from "../../source.ts";
import type { Node } from "../../yaml/nodes.ts";

type Event = LiteralToken | MappingToken | SequenceToken | "mapping-end" | "sequence-end";

/** A token's "line" is its index in `nodes`, so that an error leads back to the node. */
class TreeReader implements ObjectReader {
  readonly nodes: Node[] = [];
  private readonly events: Event[] = [];
  private next = 0;

  constructor(root: Node) {
    this.add(root);
  }

  private add(node: Node, isKey = false): void {
    const position = { line: this.nodes.push(node), column: 0 };
    const range = { start: position, end: position };
    if (node.kind === "mapping") {
      this.events.push(new MappingToken(1, range, undefined));
      for (const { key, value } of node.pairs) {
        this.add(key, true);
        this.add(value);
      }
      this.events.push("mapping-end");
    } else if (node.kind === "list") {
      this.events.push(new SequenceToken(1, range, undefined));
      for (const item of node.items) this.add(item);
      this.events.push("sequence-end");
    } else {
      const value = isKey ? node.text : node.value;
      if (value === null) this.events.push(new NullToken(1, range, undefined));
      else if (typeof value === "number") this.events.push(new NumberToken(1, range, value, undefined));
      else if (typeof value === "boolean") this.events.push(new BooleanToken(1, range, value, undefined));
      else this.events.push(new StringToken(1, range, node.text, undefined));
    }
  }

  private take<Taken extends Event>(isWanted: (event: Event | undefined) => event is Taken): Taken | undefined {
    const event = this.events[this.next];
    if (!isWanted(event)) return undefined;
    this.next++;
    return event;
  }

  allowLiteral = (): LiteralToken | undefined => this.take((event) => event instanceof LiteralToken);
  allowSequenceStart = (): SequenceToken | undefined => this.take((event) => event instanceof SequenceToken);
  allowMappingStart = (): MappingToken | undefined => this.take((event) => event instanceof MappingToken);
  allowSequenceEnd = (): boolean => this.take((event) => event === "sequence-end") !== undefined;
  allowMappingEnd = (): boolean => this.take((event) => event === "mapping-end") !== undefined;
  validateStart(): void {}
  validateEnd(): void {}
}

export function schemaProblems(root: Node): Problem[] {
  const context = new TemplateContext(
    new TemplateValidationErrors(),
    getWorkflowSchema(),
    new NoOperationTraceWriter(),
  );
  // Syntax that is in preview is valid for whoever has it.
  context.state.featureFlags = { isEnabled: () => true };
  const reader = new TreeReader(root);
  readTemplate(context, WORKFLOW_ROOT, reader, context.getFileId(root.source.path));
  return context.errors.getErrors().map(({ range, rawMessage }) => {
    const node = reader.nodes[(range?.start.line ?? 0) - 1] ?? root;
    const at = node.kind === "scalar" && range?.start.column ? placeIn(node, range.start.column) : node;
    return { at, message: `GitHub rejects this workflow: ${rawMessage.replace(/\.$/, "")}.` };
  });
}
