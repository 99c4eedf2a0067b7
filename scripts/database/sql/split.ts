import { LineIndex } from "../../core/lines.ts";
import type { Dialect } from "../model.ts";
import { commentText } from "./remarks.ts";
import { lineEndAfter, Scanner } from "./tokens.ts";

export interface Statement {
  text: string;
  line: number;
  /** Its first word, in lower case. */
  verb: string;
  /** The comment directly above it. */
  remark: string | null;
}

const ROLLBACK_MARK =
  /^--\s*(?:\+goose\s+down|migrate:down|\+migrate\s+down|\/\/@undo|-+ create above \/ drop below)\b/i;
const FORWARD_MARK = /^--\s*(?:\+goose\s+up|migrate:up|\+migrate\s+up)\b/i;
const ROUTINE_HEAD =
  /^create\s+(?:or\s+replace\s+|temp(?:orary)?\s+|definer\s*=\s*\S+\s+)*(?:function|procedure|trigger|event)\b/i;
const RULE_HEAD = /^create\s+(?:or\s+replace\s+)?rule\b/i;
const COPIES_ROWS = /^\\?copy\b[\s\S]*\bfrom\s+stdin\b/i;
/** mysqldump wraps views and triggers in comments that MySQL runs. */
const VERSIONED_COMMENT = /\/\*!5000[13] ([\s\S]*?)\*\/|\/\*!5001[37] [\s\S]*?\*\//g;

/** Cuts a script into statements, leaving out client commands, COPY data and rollback sections. */
export function* splitStatements(script: string, dialect: Dialect): Generator<Statement> {
  const text =
    dialect === "mysql"
      ? script.replace(VERSIONED_COMMENT, (whole, inner?: string) => inner ?? whole.replace(/[^\r\n]/g, ""))
      : script;
  const lines = new LineIndex(text);
  const scanner = new Scanner(text, dialect);
  let delimiter = ";";
  let isRollback = false;
  let above: string[] = [];
  let lastLine = 0;

  while (scanner.next()) {
    const { kind, start, end } = scanner;
    if (kind === "space") continue;
    const line = lines.lineAt(start);
    const first = text.slice(start, end);
    if (line > lastLine + 1) above = [];
    if (kind === "comment") {
      if (ROLLBACK_MARK.test(first)) isRollback = true;
      else if (FORWARD_MARK.test(first)) isRollback = false;
      else if (line > lastLine) above.push(first);
      lastLine = lines.lineAt(end);
      continue;
    }
    const verb = first.toLowerCase();
    if (first === "\\" || (first === "." && dialect === "sqlite") || (verb === "delimiter" && dialect === "mysql")) {
      scanner.end = lineEndAfter(text, start);
      if (verb === "delimiter") delimiter = text.slice(end, scanner.end).trim() || ";";
      else if (COPIES_ROWS.test(text.slice(start, scanner.end))) scanner.end = endOfRows(text, scanner.end);
      continue;
    }
    scanner.end = start;
    const body = text.slice(start, endOfStatement(text, scanner, delimiter, dialect));
    if (verb === "copy" && COPIES_ROWS.test(body)) scanner.end = endOfRows(text, scanner.end);
    if (body && !isRollback) yield { text: withPlainSpaces(body, dialect), line, verb, remark: commentText(above) };
    above = [];
    lastLine = lines.lineAt(scanner.end);
  }
}

/** SQL pasted from a page or a document has no-break spaces, which a database would take for part of a name. */
function withPlainSpaces(statement: string, dialect: Dialect): string {
  if (!statement.includes("\u00a0")) return statement;
  let plain = "";
  for (const scanner = new Scanner(statement, dialect); scanner.next(); ) {
    const piece = statement.slice(scanner.start, scanner.end);
    plain += scanner.kind === "space" ? piece.replaceAll("\u00a0", " ") : piece;
  }
  return plain;
}

function endOfRows(text: string, from: number): number {
  const terminator = /^\\\.[ \t]*$/gm;
  terminator.lastIndex = from;
  return terminator.test(text) ? terminator.lastIndex : text.length;
}

/** Moves the scanner past the statement's delimiter, and returns where its text ends. */
function endOfStatement(text: string, scanner: Scanner, delimiter: string, dialect: Dialect): number {
  const head = text.slice(scanner.end, scanner.end + 200);
  const hasBlocks = delimiter === ";" && ROUTINE_HEAD.test(head);
  const isRule = RULE_HEAD.test(head);
  let depth = 0;
  let previous = "";
  while (scanner.next()) {
    const { kind, start, end } = scanner;
    if (kind === "comment" && ROLLBACK_MARK.test(text.slice(start, end))) {
      scanner.end = start;
      return start;
    }
    if (kind === "symbol") {
      if (depth <= 0 && text.startsWith(delimiter, start)) {
        scanner.end = start + delimiter.length;
        return start;
      }
      if (isRule) depth += text[start] === "(" ? 1 : text[start] === ")" ? -1 : 0;
      previous = text[start] ?? "";
    } else if (hasBlocks && kind === "word") {
      const word = previous === "." ? "" : text.slice(start, end).toLowerCase();
      depth += blockStep(previous, word, depth, dialect);
      previous = word;
    }
  }
  return text.length;
}

function blockStep(previous: string, word: string, depth: number, dialect: Dialect): number {
  if (dialect === "postgres" ? previous === "begin" && word === "atomic" : word === "begin") return 1;
  // END IF closes no block that was counted, so it takes back the step of its END.
  if (previous === "end" && dialect === "mysql" && ["if", "loop", "while", "repeat"].includes(word)) return 1;
  if (depth === 0) return 0;
  if (word === "case") return previous === "end" ? 0 : 1;
  return word === "end" ? -1 : 0;
}

const OTHER_VERBS = new Set(
  "( abort analyze analyse attach begin call checkpoint close cluster comment commit copy deallocate declare delete detach discard do end execute explain fetch flush go grant import insert listen load lock merge move notify optimize pragma prepare reassign refresh reindex release repair replace reset revoke rollback savepoint security select set show source start table truncate unlisten unlock update use vacuum values with".split(
    " ",
  ),
);

/** A statement that SQL knows and that defines nothing. Its text may hold rows, so it is never parsed or quoted. */
export const definesNothing = ({ verb }: Statement): boolean => OTHER_VERBS.has(verb);

export const NOT_SQL = "it does not start with a SQL command";
