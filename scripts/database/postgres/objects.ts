// Types, policies, triggers and functions.

import type {
  AlterEnumStmt,
  AlterPolicyStmt,
  CreateFunctionStmt,
  CreatePolicyStmt,
  CreateTrigStmt,
  Node,
  TypeName,
} from "libpg-query";
import { Refusal } from "../catalog.ts";
import type { Policy, Routine, Trigger, UserType, WriteEvent } from "../model.ts";
import type { Name, PostgresState } from "./state.ts";
import { nameParts, nodeAs, nodesAs, type StatementText, strings } from "./tree.ts";
import { spellType } from "./types.ts";

export function createType(db: PostgresState, name: Name, parts: Pick<UserType, "kind"> & Partial<UserType>): void {
  const [schema, bare] = db.home(name);
  if (db.findType([schema, bare])) throw new Refusal(`type ${bare} already exists`);
  db.types.push({ schema, name: bare, values: [], ...parts });
}

export function alterEnum(db: PostgresState, node: AlterEnumStmt): void {
  const { oldVal, newVal = "", newValNeighbor } = node;
  const name = strings(node.typeName);
  const values = db.findType(name)?.values;
  if (!values) throw new Refusal(`type ${name.at(-1)} does not exist`);
  if (values.includes(newVal)) {
    if (node.skipIfNewValExists) return;
    throw new Refusal(`${name.at(-1)} already has the value ${newVal}`);
  }
  const anchor = oldVal ?? newValNeighbor;
  const at = anchor === undefined ? values.length : values.indexOf(anchor);
  if (at < 0) throw new Refusal(`${name.at(-1)} has no value ${anchor}`);
  if (oldVal !== undefined) values[at] = newVal;
  else values.splice(node.newValIsAfter ? at + 1 : at, 0, newVal);
}

function policyParts({ roles, qual, with_check }: AlterPolicyStmt, source: StatementText): Partial<Policy> {
  const roleNames = nodesAs(roles, "RoleSpec").map(
    ({ rolename, roletype = "" }) => rolename ?? roletype.replace("ROLESPEC_", "").toLowerCase(),
  );
  return {
    ...(roles && { roles: roleNames }),
    ...(qual && { using: source.within("using", qual) }),
    ...(with_check && { withCheck: source.within("check", with_check) }),
  };
}

export function createPolicy(db: PostgresState, node: CreatePolicyStmt, source: StatementText): void {
  const { policies } = db.needTable(node.table);
  const name = node.policy_name ?? "";
  if (policies.some((policy) => policy.name === name)) throw new Refusal(`policy ${name} already exists`);
  const command = (node.cmd_name ?? "all") as Policy["command"];
  policies.push({
    name,
    command,
    roles: ["public"],
    permissive: node.permissive === true,
    using: null,
    withCheck: null,
    ...db.place,
    ...policyParts(node, source),
  });
}

export function alterPolicy(db: PostgresState, node: AlterPolicyStmt, source: StatementText): void {
  const table = db.needTable(node.table);
  const policy = table.policies.find(({ name }) => name === node.policy_name);
  if (policy) Object.assign(policy, policyParts(node, source));
  else if (!table.external) throw new Refusal(`policy ${node.policy_name} does not exist`);
}

const EVENT_BITS: [WriteEvent, number][] = [
  ["insert", 4],
  ["update", 16],
  ["delete", 8],
  ["truncate", 32],
];

/** From the bits that the parser and `pg_trigger.tgtype` share. */
export function triggerFiring(bits: number): Pick<Trigger, "timing" | "events"> {
  return {
    timing: bits & 2 ? "before" : bits & 64 ? "instead of" : "after",
    events: EVENT_BITS.filter(([, bit]) => bits & bit).map(([event]) => event),
  };
}

export function createTrigger(db: PostgresState, node: CreateTrigStmt): void {
  const table = db.needTable(node.relation);
  const name = node.trigname ?? "";
  const others = table.triggers.filter((trigger) => trigger.name !== name);
  if (others.length < table.triggers.length && !node.replace) throw new Refusal(`trigger ${name} already exists`);
  const functionName = strings(node.funcname);
  const firing = triggerFiring((node.timing ?? 0) | (node.events ?? 0));
  table.triggers = [
    ...others,
    {
      name,
      ...firing,
      enabled: true,
      functionName: functionName.join("."),
      routine: db.findRoutine(functionName, []) ?? null,
      ...db.place,
    },
  ];
}

/** Lengths and precisions are no part of a function's identity. */
const argumentType = (type: TypeName | undefined): string => spellType(type).replace(/\(.*\)/, "");

export function routineOf(db: PostgresState, object: Node | undefined): Routine | undefined {
  const { objargs, args_unspecified } = nodeAs(object, "ObjectWithArgs") ?? {};
  return db.findRoutine(
    nameParts(object),
    args_unspecified ? undefined : nodesAs(objargs, "TypeName").map(argumentType),
  );
}

export function createRoutine(db: PostgresState, node: CreateFunctionStmt, source: StatementText): void {
  const [schema, name] = db.home(strings(node.funcname));
  const option = (key: string): Node | undefined =>
    nodesAs(node.options, "DefElem").find(({ defname }) => defname === key)?.arg;
  const inputs = nodesAs(node.parameters, "FunctionParameter").filter(
    ({ mode }) => mode !== "FUNC_PARAM_OUT" && mode !== "FUNC_PARAM_TABLE",
  );
  const routine: Routine = {
    schema,
    name,
    argumentTypes: inputs.map(({ argType }) => argumentType(argType)),
    language: nameParts(option("language"))[0] ?? "sql",
    securityDefiner: nodeAs(option("security"), "Boolean")?.boolval === true,
    body: nameParts(option("as"))[0] ?? /\b(?:begin\s+atomic|return)\b[\s\S]*/i.exec(source.text)?.[0] ?? "",
    ...db.place,
  };
  const existing = db.findRoutine([schema, name], routine.argumentTypes);
  if (existing && !node.replace) throw new Refusal(`function ${name} already exists`);
  if (existing) Object.assign(existing, routine);
  else db.routines.push(routine);
}
