// What a dependency says about a project. Names match whole; one `*` matches anything.

import { withoutMajorVersion } from "../manifests/go.ts";

export function nameMatcher(names: string): (dependency: string) => boolean {
  const patterns = names.toLowerCase().trim().split(/\s+/);
  const exact = new Set(patterns);
  const open = patterns.filter((pattern) => pattern.includes("*")).map((pattern) => pattern.split("*"));
  return (dependency) => {
    const name = withoutMajorVersion(dependency).toLowerCase();
    return exact.has(name) || open.some(([start = "", end = ""]) => name.startsWith(start) && name.endsWith(end));
  };
}

const matchers = (table: Record<string, string>): [string, (dependency: string) => boolean][] =>
  Object.entries(table).map(([title, names]) => [title, nameMatcher(names)]);

export const FRAMEWORKS = matchers({
  "Next.js": "next",
  Nuxt: "nuxt",
  SvelteKit: "@sveltejs/kit",
  Remix: "@remix-run/react",
  Astro: "astro",
  Gatsby: "gatsby",
  Angular: "@angular/core",
  "React Native": "react-native",
  React: "react",
  Vue: "vue",
  Svelte: "svelte",
  Solid: "solid-js",
  Electron: "electron",
  NestJS: "@nestjs/core",
  Express: "express",
  Fastify: "fastify",
  Koa: "koa",
  Hono: "hono",
  tRPC: "@trpc/server",
  "Tailwind CSS": "tailwindcss",
  Prisma: "prisma @prisma/client",
  Drizzle: "drizzle-orm",
  TypeORM: "typeorm",
  Django: "django",
  "Django REST framework": "djangorestframework",
  FastAPI: "fastapi",
  Flask: "flask",
  Starlette: "starlette",
  SQLAlchemy: "sqlalchemy sqlmodel",
  Pydantic: "pydantic",
  Celery: "celery",
  Click: "click",
  Typer: "typer",
  PyTorch: "torch",
  TensorFlow: "tensorflow",
  LangChain: "langchain langchain-core @langchain/core",
  Gin: "github.com/gin-gonic/gin",
  Echo: "github.com/labstack/echo",
  Fiber: "github.com/gofiber/fiber",
  chi: "github.com/go-chi/chi",
  Cobra: "github.com/spf13/cobra",
  GORM: "gorm.io/gorm github.com/jinzhu/gorm",
  gRPC: "google.golang.org/grpc grpcio @grpc/grpc-js tonic",
  Axum: "axum",
  "Actix Web": "actix-web",
  Rocket: "rocket",
  Tokio: "tokio",
  Tauri: "tauri",
  clap: "clap",
  "Spring Boot": "org.springframework.boot:*",
  Quarkus: "io.quarkus:*",
  Micronaut: "io.micronaut:*",
  "ASP.NET Core": "Microsoft.AspNetCore.*",
  "Entity Framework Core": "Microsoft.EntityFrameworkCore*",
  Rails: "rails railties",
  Sinatra: "sinatra",
  Laravel: "laravel/framework",
  Symfony: "symfony/framework-bundle",
  "MCP SDK": "@modelcontextprotocol/sdk mcp fastmcp github.com/modelcontextprotocol/go-sdk github.com/mark3labs/mcp-go",
});

export const TEST_FRAMEWORKS = matchers({
  Vitest: "vitest",
  Jest: "jest",
  Mocha: "mocha",
  AVA: "ava",
  Playwright: "@playwright/test pytest-playwright",
  Cypress: "cypress",
  pytest: "pytest",
  testify: "github.com/stretchr/testify",
  Ginkgo: "github.com/onsi/ginkgo",
  JUnit: "junit:junit org.junit* org.springframework.boot:spring-boot-starter*-test",
  TestNG: "org.testng:testng",
  xUnit: "xunit xunit.v3",
  NUnit: "nunit",
  MSTest: "MSTest*",
  RSpec: "rspec rspec-rails",
  Minitest: "minitest",
  Pest: "pestphp/pest",
  PHPUnit: "phpunit/phpunit",
});
