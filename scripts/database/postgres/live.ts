import type * as Pg from "pg";
import { errorCode, errorMessage, UserError } from "../../core/errors.ts";
import { DICTIONARY_LIMITS } from "../../core/limits/data-dictionary.ts";
import { requirePackage } from "../../core/plugin.ts";
import type { Schema } from "../model.ts";
import { readCatalog } from "./live-catalog.ts";

/** The driver's own messages name the host, user and database, so only their codes are used. */
const CAUSES: Record<string, string> = {
  ECONNREFUSED: "the server refused the connection",
  ENOTFOUND: "its host name is unknown",
  EAI_AGAIN: "its host name could not be looked up",
  ETIMEDOUT: "the server did not answer",
  ERR_INVALID_URL: "the URL is malformed (percent-encode the password)",
  ENOENT: "a socket or certificate file that the URL names does not exist",
  "28P01": "the password was refused",
  "28000": "the role may not connect, or needs sslmode=require",
  "3D000": "the database does not exist",
  "42501": "the role may not read the catalog",
  "57014": "a catalog query timed out",
  ERR_TLS_CERT_ALTNAME_INVALID: "its certificate is for another host name",
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: "its certificate is not trusted (add sslrootcert=FILE)",
  SELF_SIGNED_CERT_IN_CHAIN: "its certificate is not trusted (add sslrootcert=FILE)",
  DEPTH_ZERO_SELF_SIGNED_CERT: "its certificate is not trusted (add sslrootcert=FILE)",
};

const NO_TLS = /does not support SSL/;
const NO_AUTHORITY = /requires specifying a CA/;
const NO_PASSWORD = /client password must be/;

/** Reads a running database's catalog in a read-only transaction. It reads no row of a user's table. */
export async function readLive(url: string): Promise<Schema> {
  try {
    return await readThrough(url).catch((error) => {
      if (!NO_TLS.test(errorMessage(error)) || !/[?&]sslmode=prefer\b/.test(url)) throw error;
      return readThrough(url.replace(/(?<=[?&]sslmode=)prefer/, "disable"));
    });
  } catch (error) {
    throw new UserError(`cannot read the live database: ${causeOf(error)}`, {
      remedy: "Check the URL, or pass the output of pg_dump --schema-only",
    });
  }
}

function causeOf(error: unknown): string {
  if (NO_TLS.test(errorMessage(error))) return "the URL asks for TLS, which the server does not offer";
  if (NO_PASSWORD.test(errorMessage(error))) return "it asks for a password (set PGPASSWORD, or use ~/.pgpass)";
  if (NO_AUTHORITY.test(errorMessage(error))) return "sslmode=verify-ca needs sslrootcert=FILE";
  const code = errorCode(error);
  return CAUSES[code ?? ""] ?? `the connection failed or timed out${code ? ` (${code})` : ""}`;
}

async function readThrough(url: string): Promise<Schema> {
  const { Client } = requirePackage<typeof Pg>("pg");
  const { liveMs } = DICTIONARY_LIMITS;
  // A URL must mean what it means to psql. Left alone, the driver takes every sslmode for verify-full.
  const hasMode = /[?&]sslmode=(?:prefer|require|verify-ca)\b/.test(url) && !url.includes("uselibpqcompat=");
  const client = new Client({
    connectionString: hasMode ? `${url}&uselibpqcompat=true` : url,
    connectionTimeoutMillis: liveMs,
    query_timeout: liveMs,
    application_name: "bearings",
  });
  // A dropped connection also fails the query that is running, which reports it.
  client.on("error", () => {});
  try {
    await connectQuietly(client);
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    await client.query("SET LOCAL search_path = pg_catalog, public");
    const schema = await readCatalog(async (sql) => (await client.query(sql)).rows);
    await client.query("ROLLBACK");
    return schema;
  } finally {
    await client.end().catch(() => {});
  }
}

/** On reading ~/.pgpass the driver prints a notice that is meant for us, not for the user. */
async function connectQuietly(client: Pg.Client): Promise<void> {
  const { noDeprecation } = process;
  // Under --no-deprecation the setting is read-only.
  Reflect.set(process, "noDeprecation", true);
  try {
    await client.connect();
  } finally {
    Reflect.set(process, "noDeprecation", noDeprecation);
  }
}
