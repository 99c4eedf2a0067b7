import type { Dialect } from "../model.ts";
import { lineEndAfter, Scanner } from "./tokens.ts";

const COPY_DATA = /^[ \t]*copy\b[^;]*\bfrom\s+stdin[\s\S]*?(?:^\\\.|$(?![\s\S]))/gim;
const SIGNS_CHARACTERS = 500_000;

/** In order: SQLite and Drizzle's SQLite migrations use backticks too, so those come last. */
const SIGNS: [Dialect, RegExp][] = [
  [
    "mysql",
    /\bengine\s*=\s*(?:innodb|myisam|memory|aria|archive|csv|ndb|rocksdb)|\b(?:(?:int|integer|bigint|smallint|tinyint|mediumint|null|key|unsigned|unique)\s+|\)\s*)auto_increment\b|\bdefault\s+(?:charset|character\s+set)\b/i,
  ],
  [
    "sqlite",
    /(?:^|;)\s*pragma\s+\w|\bkey\s+(?:asc\s+|desc\s+)?autoincrement\b|\bcollate\s+nocase\b|\bwithout\s+rowid\b|\btable\s+(?:if\s+not\s+exists\s+)?\[|[(,]\s*\[[a-z_][\w ]*\]\s+[a-z]|\busing\s+fts\d|\)\s*strict\s*;/im,
  ],
  ["mysql", /(?:int|integer|decimal|float|double|\))\s+unsigned\b|\)\s*engine\s*=|^\s*delimiter\s+\S+\s*$|`/im],
];

/** The text less its comments, strings and quoted names, read as PostgreSQL with MySQL's `#` lines and backticks. */
function codeOf(text: string): string {
  let code = "";
  let startsLine = true;
  for (const scanner = new Scanner(text, "postgres"); scanner.start < SIGNS_CHARACTERS && scanner.next(); ) {
    const piece = text.slice(scanner.start, scanner.end);
    if (piece === "#" && startsLine) scanner.end = lineEndAfter(text, scanner.start);
    else if (scanner.kind === "string" || scanner.kind === "quoted") code += "''";
    else code += scanner.kind === "comment" ? " " : piece;
    if (piece === "`") scanner.end = text.indexOf("`", scanner.end) + 1 || scanner.end;
    startsLine = scanner.kind === "space" && piece.includes("\n");
  }
  return code;
}

/** The dialect that a script's code shows, if it shows one. PostgreSQL is what remains. */
export function dialectBySigns(text: string): Dialect | null {
  const code = codeOf(text.replace(COPY_DATA, ""));
  return SIGNS.find(([, sign]) => sign.test(code))?.[0] ?? null;
}

/** What Prisma, Drizzle, Rails and folder names call the dialects. */
export function dialectNamed(name: string | null | undefined): Dialect | null {
  if (/^(?:postgres(?:ql)?|pg(?:sql)?|psql|postgis|cockroach(?:db)?)$/i.test(name ?? "")) return "postgres";
  if (/^(?:mysql2?|mariadb|trilogy|singlestore)$/i.test(name ?? "")) return "mysql";
  return /^(?:sqlite3?|turso|libsql)$/i.test(name ?? "") ? "sqlite" : null;
}
