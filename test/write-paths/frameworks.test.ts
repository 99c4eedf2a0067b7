import { expect, test } from "vitest";
import { ADD, DB, go, PY, rust } from "./stores.ts";
import { npm, outline } from "./support.ts";

// Each project also holds a near-miss: a call that looks like a route or a guard, and is none.
const CASES = {
  express: [
    {
      ...DB,
      "app.ts": `import express from "express"; import axios from "axios"; import jwt from "jsonwebtoken"; ${ADD}
      const check = (required) => (req, res, next) => { const token = req.headers.authorization;
        if (!token) { if (required) return res.sendStatus(401); return next(); } req.user = jwt.verify(token, "k"); next(); };
      const app = express(), notes = express.Router(), V = "v1";
      notes.post("/open", check(false), add); notes.use(check(true)); notes.route("/:id").put(add).get(() => {});
      app.use(\`/api/\${V}\`, notes); axios.post("/not-a-route", add);`,
    },
    ["POST /api/v1/open notes !unauth-write", "PUT /api/v1/{id} [auth] notes"],
  ],
  koa: [
    {
      ...DB,
      "app.ts": `import Koa from "koa"; import Router from "@koa/router"; import jwt from "koa-jwt"; ${ADD}
      const app = new Koa(), r = new Router({ prefix: "/n" }); r.del("/:id", jwt({}), add); r.post("/", jwt({ passthrough: true }), add); app.use(r.routes());`,
    },
    ["DELETE /n/{id} [auth] notes", "POST /n notes !unauth-write"],
  ],
  fastify: [
    {
      ...DB,
      "app.ts": `import Fastify from "fastify"; ${ADD} const app = Fastify();
      app.register(async (f) => { f.addHook("onRequest", async (req) => { await req.jwtVerify(); }); f.post("/a", add); }, { prefix: "/in" });
      app.route({ method: "PUT", url: "/out", handler: add });`,
    },
    ["POST /in/a [auth] notes", "PUT /out notes !unauth-write"],
  ],
  hono: [
    {
      ...DB,
      "app.ts": `import { Hono } from "hono"; import { jwt } from "hono/jwt"; ${ADD} const app = new Hono().basePath("/api");
      const notes = new Hono().post("/", async (c) => { await add(); return c.json({}); }); app.use("/a/*", jwt({})); app.route("/a", notes); app.route("/b", notes);`,
    },
    ["POST /api/a [auth] notes", "POST /api/b notes !unauth-write"],
  ],
  "hono, with routers that take a type from the file that mounts them": [
    {
      ...DB,
      "api/add.ts": `import { Hono } from "hono"; import type { Env } from "../root"; import { add } from "../db";
      export const adding = new Hono<Env>().post("/", () => add());`,
      "api/index.ts": `import { Hono } from "hono"; import { adding } from "./add"; import { gone } from "./gone";
      export const api = new Hono().route("/gone", gone).route("/add", adding);`,
      "root.ts": `import { Hono } from "hono"; import { api } from "./api"; export interface Env {}
      const app = new Hono<Env>(); app.route("/api", api);`,
    },
    ["POST /api/add notes !unauth-write"],
  ],
  nestjs: [
    {
      ...DB,
      "main.ts": `app.setGlobalPrefix("api");`,
      "c.ts": `import { Controller, Post, Delete, UseGuards } from "@nestjs/common"; ${ADD}
      import { AuthGuard } from "@nestjs/passport"; import { ThrottlerGuard } from "@nestjs/throttler";
      class Notes { save() { add(); } }
      @Controller({ path: "n" }) export class C { constructor(private notes: Notes) {}
        @UseGuards(AuthGuard("jwt")) @Post() a() { this.notes.save(); }
        @UseGuards(ThrottlerGuard) @Delete(":id") b() { this.notes.save(); } unrouted() { add(); } }`,
    },
    ["DELETE /api/n/{id} notes !unauth-write", "POST /api/n [auth] notes"],
  ],
  nextjs: [
    {
      ...DB,
      ...npm("next"),
      "middleware.ts": `export { default } from "next-auth/middleware"; export const config = { matcher: ["/n/:path*"] };`,
      "app/(shop)/n/[id]/route.ts": `import { add } from "../../../../db"; const h = () => add(); export { h as PUT }; export function GET() {}`,
      "pages/api/old.ts": `import { add } from "../../db"; export default (req) => { if (req.method === "DELETE") add(); };`,
      "actions.ts": `"use server"; ${ADD} import { auth } from "@clerk/nextjs"; async function hidden() { add(); }
        export async function save() { const { userId } = auth(); if (!userId) throw new Error("no"); await add(); }`,
    },
    ["DELETE /api/old notes !unauth-write", "PUT /n/{id} [auth] notes", "save [auth] notes"],
  ],
  trpc: [
    {
      ...DB,
      "r.ts": `import { initTRPC, TRPCError } from "@trpc/server"; ${ADD} const t = initTRPC.create();
      const signedIn = t.procedure.use(({ ctx, next }) => { if (!ctx.user) throw new TRPCError({}); return next(); });
      const notes = t.router({ add: signedIn.mutation(add), open: t.procedure.mutation(add), list: t.procedure.query(() => 1) });
      export const root = t.router({ notes });`,
    },
    ["notes.add [auth] notes", "notes.open notes !unauth-write"],
  ],
  graphql: [
    {
      ...DB,
      ...npm("graphql"),
      "r.ts": `${ADD} export const resolvers = { Query: { q: add }, Mutation: { addNote(_, a, ctx) { if (!ctx.user) throw new Error("no"); add(); } } };`,
    },
    ["addNote [auth] notes"],
  ],
  edge: [
    {
      ...DB,
      "supabase/config.toml": "[functions.open]\nverify_jwt = false\n",
      "wrangler.toml": `main = "w.ts"`,
      "w.ts": `export default { fetch(request, env) { env.DB.prepare("delete from notes").run(); } };`,
      "supabase/functions/open/index.ts": `import { add } from "../../../db.ts"; Deno.serve(() => add());`,
      "supabase/functions/shut/index.ts": `import { add } from "../../../db.ts"; Deno.serve(() => add());`,
    },
    [
      "POST / notes !unauth-write",
      "POST /functions/v1/open notes !unauth-write",
      "POST /functions/v1/shut [auth] notes",
    ],
  ],
  fastapi: [
    {
      ...PY,
      "main.py": `from fastapi import FastAPI, APIRouter, Depends\nfrom fastapi.security import HTTPBearer\nfrom db import add
def get_db():\n    yield 1\nr = APIRouter(prefix="/n")\n@r.post("/")\ndef a(db=Depends(get_db)):\n    add()\napp = FastAPI()
app.include_router(r, prefix="/open")\napp.include_router(r, prefix="/shut", dependencies=[Depends(HTTPBearer())])\n`,
    },
    ["POST /open/n notes+ !unauth-write", "POST /shut/n [auth] notes+"],
  ],
  flask: [
    {
      ...PY,
      "app.py": `from flask import Flask, Blueprint, request\nfrom flask_login import login_required\nfrom db import add\nbp = Blueprint("n", "n", url_prefix="/old")
@bp.route("/<int:id>", methods=["GET", "POST"])\n@login_required\ndef a(id):\n    if request.method == "POST":\n        add()
def create_app():\n    app = Flask("a")\n    app.register_blueprint(bp, url_prefix="/n")\n`,
    },
    ["POST /n/{id} [auth] notes+"],
  ],
  "flask with a decorator of its own": [
    {
      "app.py": `from flask import Flask, request\nfrom flask_sqlalchemy import SQLAlchemy\nfrom functools import wraps\napp = Flask("a")\ndb = SQLAlchemy(app)\nclass BlogPost(db.Model):\n    pass
def need(f):\n    @wraps(f)\n    def check():\n        if not request.headers.get("Authorization"):\n            return "", 401\n        return f()\n    return check
@app.post("/a")\n@need\ndef a():\n    db.session.add(BlogPost(**request.json))\n`,
    },
    ["POST /a [auth] blog_post+ !missing-validation"],
  ],
  "django and drf": [
    {
      "shop/models.py": `from django.db import models\nclass Item(models.Model):\n    tags = models.ManyToManyField("self")\n`,
      "urls.py": `from django.urls import path, include\nfrom django.db import transaction\nfrom rest_framework import viewsets, routers, permissions\nfrom shop.models import Item
class Items(viewsets.ModelViewSet):\n    queryset = Item.objects.all()\n    permission_classes = [permissions.IsAuthenticated]\n    http_method_names = ["delete"]
@transaction.atomic\ndef make(request):\n    if request.method == "POST":\n        set().add(1)\n        Item.objects.create().tags.add(1)
r = routers.DefaultRouter()\nr.register("items", Items)\nurlpatterns = [path("api/", include(r.urls)), path("make/", make)]\n`,
    },
    ["DELETE /api/items/{pk} [auth] shop_item", "POST /make shop_item+ shop_item_tags+ !unauth-write"],
  ],
  "rails, ActiveRecord and ActiveJob": [
    {
      "config/routes.rb": `Rails.application.routes.draw do\n namespace :api do\n resources :posts, only: [:update] do\n resources :notes, only: :create\n end\n end\nend\n`,
      "app/models/post.rb": "class Post < ApplicationRecord\n has_many :notes\nend\n",
      "app/models/note.rb": "class Note < ApplicationRecord\nend\n",
      "app/jobs/tidy_job.rb": "class TidyJob < ApplicationJob\n def perform\n Note.delete_all\n end\nend\n",
      "app/workers/idle.rb": "class Idle\n include Sidekiq::Job\n def perform\n Note.touch_all\n end\nend\n",
      "app/controllers/application_controller.rb":
        "class ApplicationController < ActionController::Base\n before_action :authenticate_user!, except: :create\nend\n",
      "app/controllers/api/posts_controller.rb":
        "class Api::PostsController < ApplicationController\n def update\n Post.find(params[:id]).update!(params.require(:post).permit(:a))\n TidyJob.perform_later\n end\n def destroy\n Post.delete_all\n end\nend\n",
      "app/controllers/api/notes_controller.rb":
        "module Api\n class NotesController < ApplicationController\n def create\n {}.delete(:a)\n Post.transaction { Post.first.notes.create! }\n end\n end\nend\n",
    },
    [
      "Idle notes !orphan-queue-publish",
      "PATCH /api/posts/{id} [auth] posts TidyJob",
      "POST /api/posts/{post_id}/notes notes+ !unauth-write",
      "PUT /api/posts/{id} [auth] posts TidyJob",
      "TidyJob notes",
    ],
  ],
  "laravel and Eloquent": [
    {
      "routes/api.php": `<?php use App\\Notes; Route::prefix('v1')->middleware('auth')->group(function () { Route::apiResource('notes', Notes::class)->only(['destroy']); });
        Route::post('n', [Notes::class, 'store'])->middleware('throttle:5');`,
      "app/Note.php": `<?php namespace App; class Note extends \\Illuminate\\Database\\Eloquent\\Model {}`,
      "app/Notes.php": `<?php namespace App; class Notes { function store(Request $r) { Note::create($r->all()); } function destroy(Note $note) { $note->delete(); } }`,
    },
    ["DELETE /api/v1/notes/{note} [auth] notes", "POST /api/n notes !missing-validation !unauth-write"],
  ],
  "symfony and Doctrine": [
    {
      "src/Note.php": `<?php namespace App; #[ORM\\Entity] #[ORM\\Table(name: 'notes')] class Note {}`,
      "src/C.php": `<?php namespace App;\nuse Symfony\\Component\\Routing\\Attribute\\Route;\nuse Doctrine\\ORM\\EntityManagerInterface;
        #[Route('/n')] class C { #[Route('/{id}', methods: ['POST'])] #[IsGranted('ROLE_USER')] function a(EntityManagerInterface $em) { $em->persist(new Note()); $em->flush(); }
        #[Route('/draft', methods: ['POST'])] function b() { new Note(); } }`,
    },
    ["POST /n/{id} [auth] notes+"],
  ],
  "net/http": [
    go(
      "fmt",
      `func main() { m := http.NewServeMux()\nm.HandleFunc("POST /n/{id}", func(w http.ResponseWriter, r *http.Request) { add() })\nhttp.Post("/x", "", nil) }`,
    ),
    ["POST /n/{id} notes !unauth-write"],
  ],
  gin: [
    go(
      "github.com/gin-gonic/gin",
      `func h(c *gin.Context) { add() }\nfunc routes(g *gin.RouterGroup) { g.POST("/a", h)\ng.Use(gin.BasicAuth(nil))\ng.PUT("/:id", h) }\nfunc main() { routes(gin.Default().Group("/v1")) }`,
    ),
    ["POST /v1/a notes !unauth-write", "PUT /v1/{id} [auth] notes"],
  ],
  chi: [
    go(
      "github.com/go-chi/chi/v5",
      `func main() { chi.NewRouter().Route("/n", func(r chi.Router) { r.Delete("/{id}", add)\nr.Get("/", func() {}) }) }`,
    ),
    ["DELETE /n/{id} notes !unauth-write"],
  ],
  echo: [
    go("github.com/labstack/echo/v4", `func main() { echo.New().Group("/n").POST("", add, func() {}) }`),
    ["POST /n notes !unauth-write"],
  ],
  fiber: [
    go("github.com/gofiber/fiber/v2", `func main() { fiber.New().Group("/n").Patch("/:id", func() {}, add) }`),
    ["PATCH /n/{id} notes !unauth-write"],
  ],
  gorilla: [
    go(
      "github.com/gorilla/mux",
      `func main() { mux.NewRouter().PathPrefix("/n").Subrouter().HandleFunc("/{id:[0-9]+}", add).Methods("PUT") }`,
    ),
    ["PUT /n/{id} notes !unauth-write"],
  ],
  gorm: [
    go(
      "gorm.io/gorm",
      `type LineItem struct{}\nvar g *gorm.DB\nfunc main() { http.HandleFunc("POST /n", func() { g.Find(&LineItem{})\ng.Transaction(func(tx *gorm.DB) error { return tx.Create(&LineItem{}).Error }) }) }`,
    ),
    ["POST /n line_items+ !unauth-write"],
  ],
  "spring and JPA": [
    {
      "src/Note.java": `@Entity @Table(name = "notes") class Note {}`,
      "src/Notes.java": `interface Notes extends JpaRepository<Note, Long> {}`,
      "src/Sec.java": `class Sec { Object chain(HttpSecurity http) { return http.authorizeHttpRequests(a -> a.requestMatchers("/n/open").permitAll().anyRequest().authenticated()); } }`,
      "src/C.java": `import org.springframework.web.bind.annotation.*;\n@RestController @RequestMapping("/n") class C { Notes notes; java.util.List<Note> seen;
        @Transactional @PostMapping void a(@Valid @RequestBody Note n) { seen.remove(n); notes.save(n); }
        @RequestMapping(value = "/open", method = RequestMethod.DELETE) void b() { notes.deleteAll(); } }`,
    },
    ["DELETE /n/open notes !unauth-write", "POST /n [auth] notes+"],
  ],
  MyBatis: [
    {
      "src/NoteMapper.java": `@Mapper interface NoteMapper { @Insert("insert into notes values (#{id})") void add(long id);
        void rename(long id); @Select("select * from tags for update") void updateView(); }`,
      "src/NoteMapper.xml": `<mapper><update id="rename">update titles <set>a = 1</set></update><delete id="unused">delete from tags</delete></mapper>`,
      "src/C.java": `import org.springframework.web.bind.annotation.*;\n@RestController class C { NoteMapper notes;
        @Transactional @PostMapping("/n") void a() { notes.updateView();\nnotes.add(1);\nnotes.rename(1); } }`,
    },
    ["POST /n notes+ titles+ !unauth-write"],
  ],
  "axum and sqlx": [
    rust(
      "axum",
      `use axum::{Router, routing::post};\nasync fn list() {}\nfn main() { Router::new().nest("/api", Router::new().route("/n/:id", post(add).get(list))); }`,
    ),
    ["POST /api/n/{id} notes !unauth-write"],
  ],
  actix: [
    rust(
      "actix-web",
      `use actix_web::{web, App};\n#[post("/n")]\nasync fn a() { add().await }\n#[post("/unused")]\nasync fn b() { add().await }\nfn main() { App::new().service(web::scope("/api").service(a)); }`,
    ),
    ["POST /api/n notes !unauth-write"],
  ],
  "rocket and Diesel": [
    rust(
      "rocket",
      `#[delete("/<id>")]\nfn a(id: i32) { diesel::delete(notes::table.find(id)).execute(c); }\nfn main() { rocket::build().mount("/n", routes![a]); }`,
    ),
    ["DELETE /n/{id} notes !unauth-write"],
  ],
  "SQLAlchemy and Celery": [
    {
      "app.py": `from fastapi import FastAPI\nfrom celery import shared_task\nfrom sqlalchemy.orm import Session\nclass Note(Base):\n    __tablename__ = "notes"\napp = FastAPI()
@shared_task\ndef tidy():\n    s = Session()\n    s.get(Note, 1).done = True\n    s.commit()\n@app.post("/n")\ndef a():\n    s = Session()\n    set().add(Note())\n    s.add(Note())\n    s.commit()\n    tidy.delay()\n`,
    },
    ["POST /n notes+ tidy !unauth-write", "tidy notes+"],
  ],
};

test.each(Object.keys(CASES))("%s", async (name) => {
  const [files, expected] = CASES[name];
  expect(await outline(files)).toEqual(expected);
});
