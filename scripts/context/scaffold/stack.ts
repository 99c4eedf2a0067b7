// What a project's dependencies are for, as rows of the stack primitive.

import { uniqueBy } from "../../core/collections.ts";
import { code } from "../../core/reporters/markdown.ts";
import { isSideCode } from "../../scan/file-kinds.ts";
import { nameMatcher } from "../../scan/project/known-packages.ts";
import type { Scan } from "../../scan/scan.ts";
import { dependencyLine, labelled } from "../facts/inventory.ts";

export const ROLES = {
  frontend: {
    Framework: "react next vue nuxt svelte @sveltejs/kit @angular/core solid-js astro react-native",
    Bundler: "vite webpack esbuild rollup parcel @rspack/core tsup",
    Components: "@mui/material @chakra-ui/react antd @mantine/core vuetify @headlessui/react radix-ui",
    CSS: "tailwindcss styled-components @emotion/react sass bootstrap",
    State: "@tanstack/react-query zustand redux @reduxjs/toolkit pinia jotai mobx swr",
    Routing: "react-router react-router-dom vue-router @tanstack/react-router",
  },
  backend: {
    Framework: `express fastify koa hono @nestjs/core django fastapi flask starlette rails sinatra laravel/framework symfony/framework-bundle axum actix-web rocket
      github.com/gin-gonic/gin github.com/labstack/echo github.com/go-chi/chi github.com/gofiber/fiber org.springframework.boot:spring-boot-starter-web* Microsoft.AspNetCore.App`,
    Database: `@supabase/supabase-js firebase @prisma/client drizzle-orm typeorm sequelize mongoose knex pg mysql2 better-sqlite3 sqlalchemy sqlmodel psycopg* diesel sqlx
      gorm.io/gorm github.com/jackc/pgx org.springframework.boot:spring-boot-starter-data-* Microsoft.EntityFrameworkCore doctrine/orm`,
    Auth: "next-auth better-auth passport @clerk/nextjs @supabase/ssr jsonwebtoken devise django-allauth pyjwt laravel/sanctum org.springframework.boot:spring-boot-starter-security",
    Queues: "bullmq bull celery rq sidekiq kafkajs amqplib",
    Validation: "zod yup joi valibot pydantic class-validator",
  },
};

export function roleLines({ context }: Scan, roles: Record<string, string>): string[] {
  const manifests = context.manifests.filter(({ path }) => !isSideCode(path));
  // A project is not built on itself, though its other packages depend on it.
  const own = new Set(manifests.map(({ name }) => name));
  const all = manifests.flatMap(({ dependencies }) => dependencies).filter(({ name }) => !own.has(name));
  return Object.entries(roles).flatMap(([label, names]) => {
    const matches = nameMatcher(names);
    return labelled(
      label,
      uniqueBy(
        all.filter(({ name }) => matches(name)),
        ({ name }) => name,
      )
        .slice(0, 4)
        .map(dependencyLine)
        .join(", "),
    );
  });
}

const DEFAULT_PORTS: Record<string, number> = {
  next: 3000,
  nuxt: 3000,
  astro: 4321,
  "@angular/core": 4200,
  vite: 5173,
  django: 8000,
  flask: 5000,
  rails: 3000,
};

/** A port that is configured, or else the framework's own, said to be that. */
export function portLines({ context: { tree, manifests } }: Scan): string[] {
  const atRoot = manifests.filter(({ folder }) => folder === "");
  const scripts = atRoot.flatMap((manifest) =>
    [manifest.scripts.dev, manifest.scripts.start].map((text) => ({ path: manifest.path, text: text ?? "" })),
  );
  const files = tree
    .matching(/^(?:(?:vite|astro|nuxt)\.config\.\w+|src\/main\/resources\/application\.properties)$/)
    .map((path) => ({ path, text: tree.text(path) }));
  for (const { path, text } of [...scripts, ...files]) {
    const port =
      /(?:--port[= ]| -p |\bPORT=|^\s*(?:server\s*:\s*\{\s*)?port\s*:\s*|\bserver\s*:\s*\{\s*port\s*:\s*|^server\.port\s*=\s*)(\d{2,5})\b/m.exec(
        text,
      )?.[1];
    if (port) return [`Port: ${port}, set in ${code(path)}`];
  }
  const names = new Set(atRoot.flatMap(({ dependencies }) => dependencies.map(({ name }) => name)));
  const [name, port] =
    Object.entries(DEFAULT_PORTS).find(([known]) => names.has(known) && (known !== "vite" || tree.has("index.html"))) ??
    [];
  return name ? [`Port: ${port} is the default of ${code(name)}; no setting for it was found`] : [];
}
