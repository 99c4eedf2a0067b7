import type * as Pg from "pg";
import { errorCode, UserError } from "../../core/errors.ts";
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
  "28P01": "the password was refused",
  "28000": "the role may not connect, or needs sslmode=require",
  "3D000": "the database does not exist",
  "42501": "the role may not read the catalog",
  "57014": "a catalog query timed out",
  SELF_SIGNED_CERT_IN_CHAIN: "its certificate is not trusted (add sslrootcert=FILE)",
  DEPTH_ZERO_SELF_SIGNED_CERT: "its certificate is not trusted (add sslrootcert=FILE)",
};

/** Reads a running database's catalog in a read-only transaction. It reads no row of a user's table. */
export async function readLive(url: string): Promise<Schema> {
  const { Client } = requirePackage<typeof Pg>("pg");
  const { liveMs } = DICTIONARY_LIMITS;
  let client: Pg.Client | undefined;
  try {
    const connection = new Client({
      connectionString: url,
      connectionTimeoutMillis: liveMs,
      query_timeout: liveMs,
      application_name: "bearings",
    });
    client = connection;
    // A dropped connection also fails the query that is running, which reports it.
    connection.on("error", () => {});
    await connection.connect();
    await connection.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    await connection.query("SET LOCAL search_path = pg_catalog, public");
    const schema = await readCatalog(async (sql) => (await connection.query(sql)).rows);
    await connection.query("ROLLBACK");
    return schema;
  } catch (error) {
    const code = errorCode(error);
    const cause = CAUSES[code ?? ""] ?? `the connection failed or timed out${code ? ` (${code})` : ""}`;
    throw new UserError(`cannot read the live database: ${cause}`, {
      remedy: "Check the URL, or pass the output of pg_dump --schema-only",
    });
  } finally {
    await client?.end().catch(() => {});
  }
}
