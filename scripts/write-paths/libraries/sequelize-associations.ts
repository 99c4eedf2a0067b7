// The methods that an association gives a row, such as `addTag`. `associate()` is called by a loader, so it is read, not run.

import { singularOf } from "../../core/inflect.ts";
import { dottedName, lastName, type Node, propertyOf, visitNodes } from "../model/ir.ts";
import { loadModule } from "../trace/modules.ts";
import type { Tracer } from "../trace/tracer.ts";

export interface Association {
  kind: string;
  owner: string;
  target: string;
  alias: string;
  /** The link table's name, or its model's. */
  through: string | undefined;
}

const KIND = /^(?:belongsTo(?:Many)?|has(?:Many|One))$/;

function optionText(options: Node | undefined, name: string): string | undefined {
  const value = propertyOf(options, name);
  return value?.kind === "literal" ? String(value.value) : lastName(dottedName(value)) || undefined;
}

function associationsIn(statement: Node): Association[] {
  const found: Association[] = [];
  let inClass = "";
  visitNodes(statement, (node) => {
    if (node.kind === "class") inClass = node.name;
    if (node.kind !== "call" || node.callee.kind !== "member" || !KIND.test(node.callee.name)) return;
    const [owner, target] = [lastName(dottedName(node.callee.of)), lastName(dottedName(node.args[0]))];
    found.push({
      kind: node.callee.name,
      owner: owner === "this" ? inClass : owner,
      target,
      alias: optionText(node.args[1], "as") ?? target,
      through: optionText(node.args[1], "through"),
    });
  });
  return found;
}

/** The associations, of any model, that a method of this name would change. */
export function associationsBehind(tracer: Tracer, method: string): Association[] {
  const alias = /^(?:add|set|remove|create)([A-Z]\w*)$/.exec(method)?.[1];
  if (!alias) return [];
  const all = tracer.once("sequelize associations", () =>
    tracer.program
      .mentioning("javascript", /\.(?:belongsTo(?:Many)?|has(?:Many|One))\(/)
      .flatMap(({ path }) => loadModule(tracer, path)?.unit.body.flatMap(associationsIn) ?? []),
  );
  return all.filter((each) => singularOf(each.alias.toLowerCase()) === singularOf(alias.toLowerCase()));
}
