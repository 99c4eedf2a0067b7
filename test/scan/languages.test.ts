import { describe, expect, test } from "vitest";
import { readSource } from "../../scripts/scan/read-file.ts";

async function read(path, text) {
  const facts = await readSource(path, text);
  return {
    ...facts,
    names: facts.symbols.map(
      ({ name, kind, parent, exported }) => `${exported ? "+" : "-"}${kind} ${parent ? `${parent}.` : ""}${name}`,
    ),
    specifiers: facts.imports.map(({ specifier }) => specifier),
    variables: facts.env_reads.map(({ name }) => name),
    paths: facts.routes.map(({ method, path: route, handler }) => `${method} ${route} ${handler}`),
  };
}

describe("TypeScript", () => {
  test("module-level declarations and methods, never locals", async () => {
    const { names, symbols } = await read(
      "a.ts",
      `// 🍎 moves the offsets
export function over(a: string): void;
export function over(a: unknown) { const local = 1; function inner() {} }
const arrow = (async () => {}) as Handler, { x, y: [z], ...rest } = source;
export abstract class Shape<in T> extends Base<T> implements Sized {
  constructor() { super(); }
  abstract area(): number;
  @Cached()
  get size() { return 1; }
  set size(value) {}
  private hide() {}
  #secret() {}
}
interface Sized { measure(): void }
type Id = string;
export const enum Kind { A }
export namespace Outer { export function inside() {} const closed = 1; }
export { arrow, type Id as Key };`,
    );
    expect(names).toEqual([
      "+function over",
      "+function arrow",
      "-variable x",
      "-variable z",
      "-variable rest",
      "+class Shape",
      "+method Shape.area",
      "+method Shape.size",
      "-method Shape.hide",
      "-method Shape.#secret",
      "-interface Sized",
      "+type Id",
      "+enum Kind",
      "+module Outer",
      "+function Outer.inside",
      "-variable Outer.closed",
    ]);
    expect(symbols.find(({ name }) => name === "size")).toMatchObject({ line: 9, decorators: ["Cached"] });
    expect(symbols.find(({ name }) => name === "Shape").bases).toEqual(["Base", "Sized"]);
    expect(symbols[0]).toMatchObject({ line: 2, signature: "(a: string): void" });
  });

  test("imports and variables at any depth, never in comments or strings", async () => {
    const { specifiers, variables } = await read(
      "a.ts",
      `import type { A } from "a"; export * as b from "b"; import c = require("c");
// import "no"; process.env.NO
const text = 'require("no") process.env.NO';
function f(name) { require("d"); import("e"); import(name); let t: import("f").T; }
const { ONE, TWO: two = "x" } = process.env;
process.env.WRITTEN = process.env["THREE"] ?? process.env?.FOUR ?? import.meta.env.FIVE ?? Deno.env.get("SIX") ?? Bun.env.SEVEN;
process.env.hasOwnProperty(name); process.env[name];`,
    );
    expect(specifiers).toEqual(["a", "b", "c", "d", "e", "f"]);
    expect(variables).toEqual(["ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN"]);
  });

  test("routes need a router", async () => {
    const { paths } = await read(
      "a.ts",
      `const api = express.Router();
api.post("/users", auth, users.create);
api.route("/items").get(list);
axios.post("/users", body); app.get("port"); cache.get("/key", fallback);
@Controller("cats") class Cats { @Get(":id") find() {} }`,
    );
    expect(paths.sort()).toEqual(["GET /cats/:id find", "GET /items list", "POST /users users.create"]);
    expect((await read("app/(shop)/cart/[id]/route.ts", "export async function PUT() {}")).paths).toEqual([
      "PUT /cart/[id] PUT",
    ]);
  });

  test("a syntax error keeps what stands around it", async () => {
    const facts = await read(
      "a.ts",
      'import a from "./a";\nexport function good() {}\nconst = ;\nexport class After { run() {} }',
    );
    expect(facts.parse_error).toBe("syntax error near line 3");
    expect(facts.specifiers).toEqual(["./a"]);
    expect(facts.names).toEqual(expect.arrayContaining(["+function good", "+class After", "+method After.run"]));
  });

  test("nesting without end does not bring the process down", async () => {
    const facts = await read("a.js", `export const deep = ${"[".repeat(50_000)}${"]".repeat(50_000)};`);
    expect(facts.names).toEqual(["+variable deep"]);
  });
});

test("CommonJS exports, and JSX in a .js file", async () => {
  const { names } = await read(
    "a.js",
    "function a() { return <p/>; }\nfunction b() {}\nclass C {}\nmodule.exports = { a };\nexports.see = C;",
  );
  expect(names).toEqual(["+function a", "-function b", "+class C"]);
});

test("a component's scripts keep their lines", async () => {
  const facts = await read(
    "A.vue",
    '<template>\n<!-- <script>import "no"</script> -->\n</template>\n<script setup lang="ts" generic="T extends A<B>">\nimport B from "./B.vue";\nconst n: number = 1;\n</script>',
  );
  expect(facts.imports).toMatchObject([{ specifier: "./B.vue", line: 5 }]);
  expect(facts.symbols).toMatchObject([{ name: "n", line: 6 }]);
});

test("Python", async () => {
  const facts = await read(
    "a.py",
    `"""import no"""
import os, a.b as c
from . import d
A, (B, _c) = 1, (2, 3)
try:
    def fast(): pass
except ImportError:
    LIMIT: int = 1
@app.route("/x", methods=["POST"])
async def save(item: Item) -> None:
    from .e import f
    local = os.environ["ONE"], os.getenv("TWO"), os.environ.get("THREE"), os.getenv(f"NO_{item}")
    os.environ["WRITTEN"] = "1"
class Store(base.Base):
    size = 1
    @mock.patch("a.b")
    def _load(self): pass
if __name__ == "__main__":
    save()`,
  );
  expect(facts.names).toEqual([
    "+variable A",
    "+variable B",
    "-variable _c",
    "+function fast",
    "+variable LIMIT",
    "+function save",
    "+class Store",
    "-method Store._load",
  ]);
  expect(facts).toMatchObject({
    specifiers: ["os", "a.b", ".", ".e"],
    variables: ["ONE", "TWO", "THREE"],
    paths: ["POST /x save"],
    has_main: true,
  });
  expect(facts.symbols[5]).toMatchObject({ line: 10, signature: "(item: Item) -> None", decorators: ["app.route"] });
  expect((await read("a.py", '__all__ = ["a"]\na = 1\nb = 2')).names).toEqual([
    "-variable __all__",
    "+variable a",
    "-variable b",
  ]);
});

test("Go", async () => {
  const facts = await read(
    "a.go",
    `package main
import (
  "os"
  db "example.com/app/store"
)
const A, b = 1, 2
var (
  Count int
  _ = 1
)
type (
  Store[T any] struct{}
  Reader interface{ Read() }
  ID = string
)
func (s *Store[T]) Save(id ID) error { return nil }
func main() {
  os.Getenv("ONE"); os.LookupEnv("TWO")
  mux.HandleFunc("POST /items", create); r.GET("/items", h.List); http.Post("/no", kind, body)
}`,
  );
  expect(facts.names).toEqual([
    "+variable A",
    "-variable b",
    "+variable Count",
    "+struct Store",
    "+interface Reader",
    "+type ID",
    "+method Store.Save",
    "-function main",
  ]);
  expect(facts).toMatchObject({
    specifiers: ["os", "example.com/app/store"],
    variables: ["ONE", "TWO"],
    paths: ["POST /items create", "GET /items h.List"],
    has_main: true,
  });
});

test("Rust", async () => {
  const facts = await read(
    "a.rs",
    `mod store;
use crate::{store::Item, util as u};
pub struct Shop<T>(T);
pub trait Sell { fn sell(&self); }
impl<T> Shop<T> { pub fn new() {} fn hide() {} const MAX: u8 = 1; }
pub(crate) enum Kind { A }
static NAME: &str = env!("ONE");
#[get("/items")]
fn list() { std::env::var("TWO"); println!("{:?}", env::var_os("THREE")); option_env!("FOUR"); }`,
  );
  expect(facts.names).toEqual([
    "-module store",
    "+struct Shop",
    "+trait Sell",
    "+method Sell.sell",
    "+method Shop.new",
    "-method Shop.hide",
    "-enum Kind",
    "-variable NAME",
    "-function list",
  ]);
  expect(facts).toMatchObject({ variables: ["ONE", "TWO", "THREE", "FOUR"], paths: ["GET /items list"] });
  expect(facts.imports[1].paths).toEqual(["crate::store::Item", "crate::util"]);
});

test("Java", async () => {
  const facts = await read(
    "A.java",
    `package shop;
import java.util.*;
import static shop.Util.trim;
@RequestMapping("/api")
public class Shop extends Base implements Open {
  Shop() {}
  @PostMapping(path = {"/items"})
  public void add() { System.getenv("ONE"); }
  private int count() { return 0; }
}
enum Kind { A; void each() {} }`,
  );
  expect(facts.names).toEqual([
    "+class Shop",
    "+method Shop.add",
    "-method Shop.count",
    "-enum Kind",
    "-method Kind.each",
  ]);
  expect(facts).toMatchObject({
    specifiers: ["java.util.*", "shop.Util.trim"],
    variables: ["ONE"],
    paths: ["POST /api/items add"],
  });
  expect(facts.symbols[0]).toMatchObject({ line: 5, bases: ["Base", "Open"] });
});

test("C#, with directives that split a declaration", async () => {
  const facts = await read(
    "A.cs",
    `using System;
using Json = Newtonsoft.Json;
namespace Shop.Web;
[Route("api/[controller]")]
public class ItemsController : Base
#if ASYNC
  , IAsyncDisposable
#endif
{
  [HttpGet("{id}")]
  public string Find(int id) => Environment.GetEnvironmentVariable("ONE");
#if NEW
  void Modern() {}
#else
  void Legacy() {}
#endif
}
record struct Point(int X);
public interface IOpen { void Open(); }`,
  );
  expect(facts.names).toEqual([
    "+class ItemsController",
    "+method ItemsController.Find",
    "-method ItemsController.Modern",
    "-method ItemsController.Legacy",
    "-struct Point",
    "+interface IOpen",
    "+method IOpen.Open",
  ]);
  expect(facts).toMatchObject({
    specifiers: ["System", "Newtonsoft.Json"],
    variables: ["ONE"],
    paths: ["GET /api/Items/{id} Find"],
    namespaces: ["Shop.Web"],
  });
  expect(facts.parse_error).toBeUndefined();
});

test("Ruby", async () => {
  const facts = await read(
    "a.rb",
    `require "json"
require_relative "store"
module Shop
  LIMIT = ENV.fetch("ONE")
  autoload :Cart, "shop/cart"
  class Order < Base
    def self.open; ENV["TWO"]; end
    def total; end
    private
    def tax; end
  end
end
def helper; end
get("/items") { "ok" }`,
  );
  expect(facts.names).toEqual([
    "+module Shop",
    "+variable Shop.LIMIT",
    "+class Shop.Order",
    "+method Order.open",
    "+method Order.total",
    "-method Order.tax",
    "+function helper",
  ]);
  expect(facts).toMatchObject({
    specifiers: ["json", "store", "shop/cart"],
    variables: ["ONE", "TWO"],
    paths: ["GET /items null"],
  });
});

test("PHP", async () => {
  const facts = await read(
    "a.php",
    `<?php
namespace Shop;
use Shop\\Models\\{Item, Cart as Basket};
require_once __DIR__ . '/boot.php';
const LIMIT = 1;
trait Sells { private function sell() { return [getenv('ONE'), $_ENV["TWO"], env('THREE')]; } }
final class Shop extends Base { #[Route('/items', methods: ['POST'])] public function add() {} }
function helper() {}
Route::get('/carts', [CartController::class, 'index']);`,
  );
  expect(facts.names).toEqual([
    "+variable LIMIT",
    "+trait Sells",
    "-method Sells.sell",
    "+class Shop",
    "+method Shop.add",
    "+function helper",
  ]);
  expect(facts).toMatchObject({
    specifiers: ["Shop\\Models\\Item", "Shop\\Models\\Cart", "/boot.php"],
    variables: ["ONE", "TWO", "THREE"],
    paths: ["POST /items add", "GET /carts CartController@index"],
  });
});
