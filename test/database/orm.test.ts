import { expect, test } from "vitest";
import { readDrizzle } from "../../scripts/database/orm/drizzle.ts";
import { readPrisma } from "../../scripts/database/orm/prisma.ts";
import { readRails } from "../../scripts/database/orm/rails.ts";
import { columnsOf, keysOf, primaryOf, scripts, tableOf } from "./support.ts";

test("Prisma: mappings, native types, documentation and an implicit many-to-many", () => {
  const schema = readPrisma(
    scripts(`datasource db {
  provider = "postgresql"
  url = env("DATABASE_URL")
}
/// People who write.
model User {
  id    Int    @id @default(autoincrement()) @map("user_id")
  /// For signing in.
  email String @unique @db.VarChar(80)
  role  Role   @default(ADMIN)
  posts Post[]
  @@map("users")
}
model Broken {
  id Int @id(
}
model Post {
  id       String @id @db.Uuid
  authorId Int?
  author   User?  @relation(fields: [authorId], references: [id])
  tags     Tag[]
  @@index([authorId(sort: Desc)])
}
model Tag {${"  "}
  name  String @id
  posts Post[]
}
enum Role {
  ADMIN @map("admin")
}`),
  );
  const users = tableOf(schema, "users");
  expect(columnsOf(users)).toEqual(["user_id integer!", "email varchar(80)!", "role Role!"]);
  expect([users.comment, users.line, users.columns[1].comment]).toEqual(["People who write.", 6, "For signing in."]);
  expect(keysOf(tableOf(schema, "Post"))).toEqual(["authorId > users(user_id) set null"]);
  expect(keysOf(tableOf(schema, "_PostToTag"))).toEqual(["A > Post(id) cascade", "B > Tag(name) cascade"]);
  expect(schema.types).toMatchObject([{ name: "Role", values: ["admin"] }]);
  expect(schema.warnings).toMatchObject([{ line: 14, message: expect.stringContaining("Broken") }]);
});

test("Drizzle: creators, schemas, spreads and keys across files, without running anything", async () => {
  const schema = await readDrizzle(
    scripts(
      `import { pgEnum, pgSchema, timestamp, uuid, varchar } from "drizzle-orm/pg-core";
      throw new Error("never run");
      const ROLES = ["admin", "guest"];
      export const role = pgEnum("role", ROLES);
      export const stamps = { createdAt: timestamp({ withTimezone: true }).defaultNow().notNull() };
      const id = () => uuid("id").primaryKey();
      const app = pgSchema("app");
      export const users = app.table("users", { id: id(), name: varchar("full_name", { length: 9 }), role: role().array(), ...stamps });`,
      `import * as pg from "drizzle-orm/pg-core";
      import { users as people, stamps } from "./users";
      const create = pg.pgTableCreator((name) => \`blog_\${name}\`);
      export const posts = create("post", (d) => ({ n: d.serial(), by: d.uuid().references(() => people.id, { onDelete: "cascade" }), parent: d.integer(), ...stamps, ...unknown() }),
        (t) => [pg.primaryKey({ columns: [t.n] }), pg.foreignKey({ columns: [t.parent], foreignColumns: [t.n] }).onDelete("set null"), pg.uniqueIndex("i").on(t.by).where(sql\`\${t.n} > 1\`)]);`,
    ),
    true,
  );
  const post = tableOf(schema, "blog_post");
  expect(tableOf(schema, "users").schema).toBe("app");
  expect(columnsOf(tableOf(schema, "users"))).toEqual([
    "id uuid!",
    "full_name varchar(9)",
    "role role[]",
    "created_at timestamptz!",
  ]);
  expect(keysOf(post)).toEqual(["by > users(id) cascade", "parent > blog_post(n) set null"]);
  expect([primaryOf(post), post.indexes.at(-1).predicate]).toEqual(["n", "n > 1"]);
  expect(schema.types[0].values).toEqual(["admin", "guest"]);
  expect(schema.warnings).toMatchObject([{ file: "2.sql", line: 4 }]);
});

test("Rails: implicit keys, adapters' types and add_foreign_key", async () => {
  const text = `ActiveRecord::Schema[7.1].define(version: 1) do
  create_enum "mood", ["ok", "sad"]
  create_table "people", id: :uuid, default: -> { "gen_random_uuid()" }, comment: "Us", force: :cascade do |t|
    t.string "name", limit: 20, default: "", null: false
    t.enum "mood", enum_type: "mood"
    t.index "lower((name)::text)", name: "by_name", unique: true
  end
  create_table "notes" do |t|
    t.uuid "person_id"
    t.decimal "cost", precision: 8
    t.datetime "created_at", null: false
    t.integer "counts", limit: 2, array: true
  end
  create_table "pairs", primary_key: ["a", "b"] do |t|
    t.bigint "a"
    t.bigint "b"
  end
  add_foreign_key "notes", "people", on_delete: :nullify
  add_foreign_key "pairs", "notes", column: "a"
end`;
  const schema = await readRails({ file: "db/schema.rb", text }, null);
  expect(schema.tables.map(columnsOf)).toEqual([
    ["id uuid!", "name varchar(20)!", "mood mood"],
    ["id bigint!", "person_id uuid", "cost numeric(8,0)", "created_at timestamp(6)!", "counts smallint[]"],
    ["a bigint!", "b bigint!"],
  ]);
  expect(schema.tables.flatMap(keysOf)).toEqual(["person_id > people(id) set null", "a > notes(id) no action"]);
  expect(schema.tables[0]).toMatchObject({ comment: "Us", line: 3 });
  expect([schema.tables[0].columns[0].default, schema.warnings]).toEqual(["gen_random_uuid()", []]);
});
