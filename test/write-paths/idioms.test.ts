import { expect, test } from "vitest";
import { ADD, DB, go, PY, rust } from "./stores.ts";
import { guardedApp, outline } from "./support.ts";

const FLASK_MODELS = `from flask import Flask\nfrom flask_login import UserMixin, current_user, login_required\nfrom flask_sqlalchemy import SQLAlchemy
from flask_wtf import FlaskForm\napp = Flask("a")\ndb = SQLAlchemy(app)\nclass Member(UserMixin, db.Model):\n    def rename(self):\n        self.name = "a"
class Form(FlaskForm):\n    pass\n`;

// Ways of writing that are common in applications, and that hide a write, a guard or a part of a route.
const CASES = {
  "a handler that shares its wrapper with a long one that only reads": [
    {
      ...DB,
      "app.ts":
        guardedApp(`${ADD} const caught = (fn) => (req, res, next) => { Promise.resolve(fn(req, res)).catch(next); };
        app.post("/read", caught((req, res) => { ${"res.locals.a + 1;".repeat(60)} }));
        app.post("/write", caught(() => add()));`),
    },
    ["POST /write [auth] notes"],
  ],
  "a long helper that writes for one verb only": [
    {
      ...DB,
      "app.ts": guardedApp(`${ADD} function form(req) { ${"req.url + 1;".repeat(60)} if (req.method === "POST") add(); }
        app.get("/a", (req) => form(req));\napp.post("/a", (req) => form(req));`),
    },
    ["POST /a [auth] notes"],
  ],
  "a long helper that is called twice, and a function that is only handed over to be forgotten": [
    {
      ...DB,
      "app.ts":
        guardedApp(`${ADD} import bus from "own-bus"; function long(req, isSaved) { ${"req.user + 1;".repeat(60)} if (isSaved) add(); }
        app.post("/a", (req) => { long(req, false); long(req, false); long(req, true); }); app.post("/b", () => bus.off("a", add));`),
    },
    ["POST /a [auth] notes"],
  ],
  "a regular expression and a JSON file, which write nothing": [
    {
      "codes.json": [],
      "app.ts": guardedApp(`const codes = require("./codes.json"), gone = require("./gone");
        app.post("/a", (req) => codes.includes(/a/.exec(req.url))); app.post("/b", () => gone.includes(1));`),
    },
    ["POST /b [auth] ?"],
  ],
  "Django's signed links, a row found by a key, and a view that reads the body": [
    {
      "shop/models.py": "from django.db import models\nclass Item(models.Model):\n    pass\n",
      "urls.py": `from django.core.signing import Signer\nfrom django.urls import path\nfrom django.views.decorators.http import require_POST\nfrom shop.models import Item
@require_POST\ndef a(request, signed):\n    Signer().unsign(signed)\n    Item.objects.create()
@require_POST\ndef b(request, key):\n    Item.objects.get(ping_key=key).save()
def c(request):\n    Signer().sign(request.body)\n    Item.objects.create()\nurlpatterns = [path("a", a), path("b", b), path("c", c)]\n`,
    },
    ["POST /a [auth] shop_item", "POST /b [unknown] shop_item", "POST /c shop_item !missing-validation !unauth-write"],
  ],
  "a subclass of Flask, and a session that holds an id": [
    {
      ...PY,
      "app.py": `from flask import Blueprint, Flask, abort, session\nfrom db import add\nclass App(Flask):\n    pass\nbp = Blueprint("n", "n")
${["id", "theme"].map((key) => `@bp.post("/${key}")\ndef by_${key}():\n    if not session.get("${key}"):\n        abort(404)\n    add()`).join("\n")}
def create_app():\n    App("a").register_blueprint(bp, url_prefix="/n")\n`,
    },
    ["POST /n/id [auth] notes+", "POST /n/theme notes+ !unauth-write"],
  ],
  "a PHP helper that gives its service when it is given no key": [
    {
      "routes/api.php": `<?php use App\\Settings; function setting($key = null) { $all = app()->make(Settings::class); if (is_null($key)) { return $all; } return config($key); }
        Route::post('a', function () { setting()->put(); })->middleware('auth'); Route::post('b', function () { setting('a'); });`,
      "app/Settings.php": `<?php namespace App; use Illuminate\\Support\\Facades\\DB; class Settings { function put() { DB::table('settings')->delete(); } }`,
    },
    ["POST /api/a [auth] settings"],
  ],
  "a result whose flag differs between its returns": [
    {
      ...DB,
      "app.ts":
        guardedApp(`${ADD} function check(id) { if (id) return { ok: true, kind: "a" }; return { ok: false, kind: "a" }; }
        app.post("/a", (req) => { if (!check(req.params.id).ok) return; add(); });
        app.post("/never", (req) => { if (check(req.params.id).kind === "a") return; add(); });`),
    },
    ["POST /a [auth] notes"],
  ],
  "a library's hooks, and uploads to a disk": [
    {
      ...DB,
      "app.ts": guardedApp(`${ADD} import { streamText } from "ai"; import multer from "multer";
        app.post("/a", () => streamText({ onFinish: () => add() })); app.post("/kept", () => streamText({ later: () => add() }));
        app.post("/disk", multer({ dest: "uploads" }).single("f"), () => 1); app.post("/memory", multer().single("f"), () => 1);`),
    },
    ["POST /a [auth] notes", "POST /disk [auth] uploads"],
  ],
  "a check that was not understood, and a row found by a token": [
    {
      ...DB,
      "app.ts": `import express from "express"; import { add, db } from "./db"; import sessions from "own-store"; const app = express();
        const unless = (ask) => (req, res, next) => { if (!ask(req)) return res.redirect("/"); next(); };
        app.post("/a", (req, res, next) => { if (!sessions.of(req).isAuthenticated()) return res.redirect("/"); next(); }, add);
        app.post("/b", unless((req) => sessions.isOpen()), add);
        app.post("/c", (req) => { db.query("select 1 from users where token = $1", [req.query.t]); add(); });
        app.post("/d", (req) => { db.query("select token from users where id = $1", [req.query.t]); add(); });`,
    },
    [
      "POST /a [unknown] notes",
      "POST /b notes !unauth-write",
      "POST /c [unknown] notes",
      "POST /d notes !unauth-write",
    ],
  ],
  "the methods of Sequelize's associations": [
    {
      "models.js": `const { Sequelize } = require("sequelize"), s = new Sequelize(), Post = s.define("Post", {}), Tag = s.define("Tag", {});
        Post.associate = (all) => { Post.belongsToMany(all.Tag, { through: "post_tags", as: "labels" }); Tag.belongsTo(all.Post); };
        module.exports = { Post, Tag };`,
      "app.ts": guardedApp(`import { Post, Tag } from "./models";
        app.post("/a", async () => (await Post.findOne()).addLabel(1)); app.post("/b", async () => (await Tag.findOne()).setPost(1));
        app.post("/c", async () => (await Post.findOne()).getLabels());`),
    },
    ["POST /a [auth] post_tags", "POST /b [auth] Tags"],
  ],
  "Flask-SQLAlchemy with a model class and a backref": [
    {
      "app.py": `from flask import Flask\nfrom flask_sqlalchemy import Model, SQLAlchemy\nclass Saving(Model):\n    def save(self):\n        db.session.add(self)
app = Flask("a")\ndb = SQLAlchemy(model_class=Saving)\nclass Keyed(object):\n    pass\nclass User(Keyed, db.Model):\n    pass
class Profile(db.Model):\n    user = db.relationship("User", backref=db.backref("profile"))
@app.post("/a")\ndef a():\n    User.query.first().profile.save()\n@app.post("/b")\ndef b():\n    User.query.first().other.save()\n`,
    },
    ["POST /a profile+ !unauth-write", "POST /b ?"],
  ],
  "Laravel's auth()->user()": [
    {
      "routes/api.php": `<?php Route::middleware('auth')->group(function () {
        Route::post('a', function () { auth()->user()->hide(); }); Route::post('b', function () { auth()->user()->toArray(); }); });`,
      "app/User.php": `<?php namespace App; class User extends \\Illuminate\\Database\\Eloquent\\Model { function hide() { $this->update([]); } }`,
    },
    ["POST /api/a [auth] users"],
  ],
  "Passport with a callback, which may refuse or not": [
    {
      ...DB,
      "app.ts": `import express from "express"; import passport from "passport"; ${ADD} const app = express();
        const auth = (decide) => (req, res, next) => new Promise((resolve, reject) => {
          passport.authenticate("jwt", {}, decide(req, resolve, reject))(req, res, next); }).then(() => next());
        const strict = (req, resolve, reject) => (err, user) => { if (err || !user) return reject(new Error(401)); resolve(); };
        const lax = (req, resolve) => (err, user) => { req.who = user; resolve(); };
        app.post("/a", auth(strict), add); app.post("/b", auth(lax), add);`,
    },
    ["POST /a [auth] notes", "POST /b notes !unauth-write"],
  ],
  "a validator that picks the parts of the request that its schema has": [
    {
      ...DB,
      "app.ts": guardedApp(`import Joi from "joi"; ${ADD}
        const pick = (from, keys) => keys.reduce((to, key) => { if (Object.prototype.hasOwnProperty.call(from, key)) to[key] = from[key]; return to; }, {});
        const validate = (schema) => (req, res, next) => { const wanted = pick(schema, ["body"]);
          const { error } = Joi.compile(wanted).validate(pick(req, Object.keys(wanted))); next(error); };
        const handler = (req) => add(req.body.text);
        app.post("/a", validate({ body: Joi.object() }), handler); app.post("/b", validate({}), handler);`),
    },
    ["POST /a [auth] notes", "POST /b [auth] notes !missing-validation"],
  ],
  "NestJS with one route outside the global prefix": [
    {
      ...DB,
      "main.ts": `app.setGlobalPrefix("api", { exclude: ["/", "ping", "docs{/*rest}", \`\${elsewhere()}{/*rest}\`] });`,
      "c.ts": `import { Controller, Post } from "@nestjs/common"; ${ADD}
        @Controller() export class C { @Post() a() { add(); } @Post("ping") b() { add(); } @Post("ping/all") c() { add(); } @Post("docs/a") d() { add(); } }`,
    },
    [
      "POST / notes !unauth-write",
      "POST /api/ping/all notes !unauth-write",
      "POST /docs/a notes !unauth-write",
      "POST /ping notes !unauth-write",
    ],
  ],
  "NestJS with its prefix in the configuration": [
    {
      ...DB,
      "config.ts": `import { registerAs } from "@nestjs/config"; export default registerAs("app", () => ({ prefix: process.env.PREFIX || "api" }));`,
      "other.ts": `import { registerAs } from "@nestjs/config"; export default registerAs("mail", () => ({ prefix: "no" }));`,
      "main.ts": `app.setGlobalPrefix(config.getOrThrow("app.prefix"));`,
      "c.ts": `import { Controller, Post } from "@nestjs/common"; ${ADD} @Controller() export class C { @Post("a") a() { add(); } }`,
    },
    ["POST /api/a notes !unauth-write"],
  ],
  "Flask's current_user, and a form that a GET only shows": [
    {
      "app.py": `${FLASK_MODELS}@app.route("/a", methods=["GET", "POST"])\n@login_required\ndef a():\n    if Form().validate_on_submit():
        current_user.about = "a"\n        db.session.commit()
@app.post("/b")\n@login_required\ndef b():\n    current_user.rename()\n    db.session.commit()
@app.post("/unsaved")\n@login_required\ndef c():\n    current_user.rename()\n`,
    },
    ["POST /a [auth] member+", "POST /b [auth] member+"],
  ],
  "work that a thread is started for": [
    {
      ...PY,
      "app.py": `from threading import Thread\nfrom flask import Flask\nfrom db import add\napp = Flask("a")
@app.post("/a")\ndef a():\n    Thread(target=add).start()\n@app.post("/b")\ndef b():\n    Thread(target=print, name=add).start()\n`,
    },
    ["POST /a notes+ !unauth-write"],
  ],
  "a commit of rows that were not found": [
    {
      "app.py": `${FLASK_MODELS}@app.post("/a")\n@login_required\ndef a():\n    lookup().done = True\n    db.session.commit()\n`,
    },
    ["POST /a [auth] ?"],
  ],
  "a library that is handed a connection": [
    {
      "main.py": `from fastapi import FastAPI\nimport asyncpg\nimport named_queries\napp = FastAPI()
@app.post("/a")\nasync def a():\n    named_queries.load().subscribe(await asyncpg.connect())
@app.post("/b")\nasync def b():\n    named_queries.load().get_all(await asyncpg.connect())\n`,
    },
    ["POST /a ?"],
  ],
  "Django with an empty prefix, its own request type, and the POST read in a helper": [
    {
      ...PY,
      "settings.py": `import os\nPREFIX = os.getenv("PREFIX", "")\n`,
      "urls.py": `from django import http\nfrom django.conf import settings\nfrom django.urls import include, path\nfrom db import add
class Request(http.HttpRequest):\n    pass\ndef act(request: Request):\n    if not request.user.is_authenticated:\n        return http.HttpResponseForbidden()
    if request.POST:\n        add()\ndef view(request):\n    return act(request)
root = ""\nif os.getenv("ROOT"):\n    root = f"{os.getenv('ROOT')}/"\nurlpatterns = [path(root + settings.PREFIX, include([path("a", view)]))]\n`,
    },
    ["POST /a [auth] notes+ !missing-validation"],
  ],
  "Rails with a token read in one filter and required in another, and a gem's method": [
    {
      "config/routes.rb": `Rails.application.routes.draw do\n post "a", to: "users#a"\n post "b", to: "users#b"\n post "c", to: "users#c"\nend\n`,
      "app/models/user.rb": "class User < ApplicationRecord\n acts_as_follower\nend\n",
      "app/controllers/users_controller.rb": `class UsersController < ActionController::Base\n before_action :read_token\n before_action :need_user
 def a\n User.delete_all\n end\n def b\n User.first.follow(User.last)\n end\n def c\n User.first.following?(User.last)\n end
 def read_token\n if request.headers["Authorization"].present?\n authenticate_or_request_with_http_token { |token| @id = JWT.decode(token).first }\n end\n end
 def need_user\n head :unauthorized unless @id.present?\n end\nend\n`,
    },
    ["POST /a [auth] users", "POST /b [auth] ?"],
  ],
  "a Symfony form that edits a row": [
    {
      "src/Note.php": `<?php namespace App; #[ORM\\Entity] #[ORM\\Table(name: 'notes')] class Note {}`,
      "src/C.php": `<?php namespace App;\nuse Symfony\\Component\\Routing\\Attribute\\Route;\nuse Doctrine\\ORM\\EntityManagerInterface;
        use Symfony\\Bundle\\FrameworkBundle\\Controller\\AbstractController;
        class C extends AbstractController { #[Route('/{id}', methods: ['GET', 'POST'])] #[IsGranted('ROLE_USER')]
          function a(Request $request, Note $note, EntityManagerInterface $em) { $form = $this->createForm(NoteType::class, $note);
            $form->handleRequest($request); if ($form->isSubmitted() && $form->isValid()) { $em->flush(); } } }`,
    },
    ["POST /{id} [auth] notes+"],
  ],
  "a SELECT through an interface of the project's own": [
    go(
      "fmt",
      `type Conn interface { QueryRow(text string) Row }\nvar conn Conn
func main() { http.HandleFunc("POST /a", func() { conn.QueryRow("select 1").Scan() })\nhttp.HandleFunc("POST /b", func() { conn.QueryRow(made()) }) }`,
    ),
    ["POST /b ?"],
  ],
  "axum extractors that need a header, or take it if it is there": [
    rust(
      "axum",
      `use axum::{Router, routing::post, http::header::AUTHORIZATION};\nstruct Caller { id: i32 }\nstruct Anyone(pub Option<Caller>);
${["Caller", "Anyone"].map((name) => `impl FromRequestParts for ${name} { async fn from_request_parts(parts: &mut Parts) { parts.headers.get(AUTHORIZATION); } }`).join("\n")}
async fn a(who: Caller) { add().await }\nasync fn b(who: Anyone) { add().await }\nfn main() { Router::new().route("/a", post(a)).route("/b", post(b)); }`,
    ),
    ["POST /a [auth] notes", "POST /b notes !unauth-write"],
  ],
};

test.each(Object.keys(CASES))("%s", async (name) => {
  const [files, expected] = CASES[name];
  expect(await outline(files)).toEqual(expected);
});
