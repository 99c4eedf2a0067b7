// The smallest project of each language in which `add()` writes the table `notes`.

export const DB = {
  "db.ts": `import { Pool } from "pg"; export const db = new Pool(); export const add = () => db.query("insert into notes values (1)");`,
};
export const ADD = `import { add } from "./db";`;
export const PY = {
  "db.py": `import sqlite3\ndef add():\n    sqlite3.connect("a").execute("insert into notes values (1)")\n`,
};
export const go = (path, body) => ({
  "go.mod": "module app\n",
  "main.go": `package main\nimport (\n"database/sql"\n"net/http"\n"${path}"\n)\nvar db *sql.DB\nfunc add() { db.Exec("insert into notes values (1)") }\n${body}`,
});
export const rust = (crate, body) => ({
  "Cargo.toml": `[package]\nname = "app"\n[dependencies]\n${crate} = "1"\n`,
  "src/main.rs": `async fn add() { sqlx::query!("insert into notes values (1)").execute(&pool).await; }\n${body}`,
});
