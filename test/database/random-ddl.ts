/** A repeatable stream of DDL over a few names, so that statements collide. PostgreSQL refuses many of them. */
export function randomDdl(seed) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) % count;
  };
  const pick = (...items) => items[below(items.length)];
  const maybe = (text) => pick(text, "");
  const bare = () => pick("t", "u", "t_a", '"Big"', `long_${"é".repeat(26)}`);
  const table = () => pick("", "", "", "", "s.") + bare();
  const column = () => pick("id", "a", "b", "a_b", '"C"', `wide_${"x".repeat(40)}`);
  const columns = () => pick(column(), column(), `${column()}, ${column()}`);
  const enumName = () => pick("mood", "shade");
  const type = () =>
    pick(
      "int",
      "int",
      "int",
      "bigint",
      "serial",
      "text",
      "varchar(9)",
      "numeric(8)",
      "timestamptz(3)",
      "int[]",
      enumName(),
    );
  const action = () => maybe(` on delete ${pick("cascade", "set null", "restrict")}`);
  const definition = (name = column()) =>
    `${name} ${type()}${pick("", "", "", " not null", " unique", ` references ${table()}${action()}`, ` check (${name} is not null)`)}`;
  const constraint = () =>
    maybe(`constraint named_${below(1e6)} `) +
    pick(
      `primary key (${columns()})`,
      `unique (${columns()})`,
      `foreign key (${column()}) references ${table()}${maybe(` (${column()})`)}${action()}`,
      `check (${column()} is null or ${column()} is null)`,
    );
  const generatedName = () =>
    `${pick("t", "u", "t_a")}_${pick("pkey", `${pick("a", "b", "a_b", "id")}_${pick("key", "fkey", "check")}`)}${pick("", "", "1")}`;
  const cascade = () => maybe(" cascade");
  const change = () =>
    pick(
      `add column ${maybe("if not exists ")}${definition()}`,
      `add ${definition()}`,
      `drop column ${maybe("if exists ")}${column()}${cascade()}`,
      `add ${constraint()}`,
      `add ${constraint()}`,
      `drop constraint ${maybe("if exists ")}${generatedName()}${cascade()}`,
      `alter ${column()} ${pick("set not null", "drop not null", "set default '1'", "drop default", "type bigint", "type text")}`,
      `${pick("enable", "disable")} row level security`,
    );
  const makers = [
    () =>
      `create table ${maybe("if not exists ")}${table()} (id int primary key, ${definition("a")}, ${definition("b")}${maybe(`, ${constraint()}`)})`,
    () => `create table ${table()} (${definition()}, ${definition()})`,
    () =>
      `create table ${table()} (like ${table()}${pick("", " including all", " including indexes", " including defaults")})`,
    () => `alter table ${table()} ${change()}`,
    () => `alter table ${maybe("if exists ")}${table()} ${change()}`,
    () => `alter table ${table()} ${change()}, ${change()}`,
    () =>
      `alter table ${table()} rename ${pick(`to ${bare()}`, `column ${column()} to ${column()}`, `constraint ${generatedName()} to named_${below(1e6)}`)}`,
    () => `create ${maybe("unique ")}index on ${table()} (${columns()})${pick("", "", ` where ${column()} is null`)}`,
    () =>
      pick(
        `drop table ${maybe("if exists ")}${table()}${cascade()}`,
        `drop index ${pick("t", "u")}_${pick("a", "b")}_idx${cascade()}`,
        `alter table ${table()} set schema ${pick("s", "public")}`,
      ),
    () =>
      pick(
        `create type ${enumName()} as enum ('x', 'y')`,
        `alter type ${enumName()} add value 'v${below(4)}'${maybe(` ${pick("before", "after")} 'x'`)}`,
        `alter type ${enumName()} rename to ${enumName()}`,
        `alter type ${enumName()} rename value 'y' to 'z'`,
        `drop type ${enumName()}${cascade()}`,
      ),
    () =>
      pick(
        `comment on column ${table()}.${column()} is 'it''s ${below(9)}'`,
        `create policy p on ${table()} for select using (true)`,
        `drop policy p on ${table()}`,
      ),
  ];
  return () => pick(...makers)();
}
