import { expect, test } from "vitest";
import { ADD, DB, go, PY } from "./stores.ts";
import { mapOf } from "./support.ts";

const flask = (setup, check) => ({
  ...PY,
  "app.py": `from flask import Flask, request\nfrom db import add\n${setup}\napp = Flask("a")
@app.post("/checked")\ndef a():\n    ${check}\n    add()\n@app.post("/raw")\ndef b():\n    print(request.json)\n    add()\n`,
});

// In each project, /checked validates its body, and /raw only looks as if it did.
const CASES = {
  "class-validator": {
    ...DB,
    "main.ts": `import { ValidationPipe } from "@nestjs/common"; app.useGlobalPipes(new ValidationPipe());`,
    "c.ts": `import { Body, Controller, Post } from "@nestjs/common"; import { IsString } from "class-validator"; ${ADD}
      class Ruled { @IsString() text: string; } class Bare { text: string; }
      @Controller() export class C { @Post("checked") a(@Body() body: Ruled) { add(); } @Post("raw") b(@Body() body: Bare) { add(); } }`,
  },
  pydantic: {
    ...PY,
    "main.py": `from fastapi import FastAPI, Request\nfrom pydantic import BaseModel\nfrom db import add\nclass Note(BaseModel):\n    text: str\napp = FastAPI()
@app.post("/checked")\ndef a(note: Note):\n    add()\n@app.post("/raw")\nasync def b(request: Request):\n    note: Note = await request.json()\n    add()\n`,
  },
  marshmallow: flask(
    "from marshmallow import Schema, fields\nclass Note(Schema):\n    text = fields.Str()",
    "Note().load(request.json)",
  ),
  attrs: flask("import attrs\n@attrs.define\nclass Note:\n    text: str", "Note(**request.json)"),
  cerberus: flask("from cerberus import Validator", "Validator({}).validate(request.json)"),
  "drf-serializer": {
    ...PY,
    "urls.py": `from django.urls import path\nfrom rest_framework import serializers\nfrom rest_framework.decorators import api_view\nfrom db import add
class Note(serializers.Serializer):\n    text = serializers.CharField()
@api_view(["POST"])\ndef a(request):\n    Note(data=request.data).is_valid(raise_exception=True)\n    add()
@api_view(["POST"])\ndef b(request):\n    Note(data=request.data)\n    add()\nurlpatterns = [path("checked", a), path("raw", b)]\n`,
  },
  "go-struct-tags": go(
    "github.com/gin-gonic/gin",
    `type Ruled struct { Text string \`json:"text" binding:"required"\` }\ntype Bare struct { Text string \`json:"text"\` }
func main() { r := gin.Default()\nr.POST("/checked", func(c *gin.Context) { var n Ruled\nc.ShouldBindJSON(&n)\nadd() })
r.POST("/raw", func(c *gin.Context) { var n Bare\nc.ShouldBindJSON(&n)\nadd() }) }`,
  ),
  "strong-parameters": {
    "config/routes.rb": `Rails.application.routes.draw do\n post "checked", to: "notes#a"\n post "raw", to: "notes#b"\nend\n`,
    "app/models/note.rb": "class Note < ApplicationRecord\nend\n",
    "app/controllers/notes_controller.rb":
      "class NotesController < ActionController::Base\n def a\n Note.create(params.require(:note).permit(:text))\n end\n def b\n Note.create(params.require(:note).permit!)\n end\nend\n",
  },
  "form-request": {
    "routes/api.php": `<?php use App\\Notes; Route::post('checked', [Notes::class, 'a']); Route::post('raw', [Notes::class, 'b']);`,
    "app/Note.php": `<?php namespace App; class Note extends \\Illuminate\\Database\\Eloquent\\Model {}`,
    "app/Ruled.php": `<?php namespace App; class Ruled extends \\Illuminate\\Foundation\\Http\\FormRequest { function rules() { return ['text' => 'required']; } }`,
    "app/Notes.php": `<?php namespace App; use Illuminate\\Http\\Request;
      class Notes { function a(Ruled $r) { Note::create($r->validated()); } function b(Request $r) { Note::create($r->all()); } }`,
  },
  "bean-validation": {
    "src/Note.java": `@Entity class Note { @NotBlank String text; }`,
    "src/Notes.java": `interface Notes extends JpaRepository<Note, Long> {}`,
    "src/C.java": `import org.springframework.web.bind.annotation.*;\n@RestController class C { Notes notes;
      @PostMapping("/checked") void a(@Valid @RequestBody Note n) { notes.save(n); }
      @PostMapping("/raw") void b(@RequestBody Note n) { notes.save(n); } }`,
  },
};

test.each(Object.keys(CASES))("%s", async (lib) => {
  const { paths, findings } = await mapOf(CASES[lib]);
  const [checked, raw] = ["/checked", "/raw"].map((end) => paths.find(({ entry }) => entry.route.endsWith(end)));
  expect([checked.validator?.lib, raw.validator]).toEqual([lib, null]);
  expect(findings.filter(({ rule }) => rule === "missing-validation").map(({ path_id }) => path_id)).toEqual([raw.id]);
});
