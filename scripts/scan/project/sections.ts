// The concerns that a project shows signs of, each with its evidence.

import { uniqueBy } from "../../core/collections.ts";
import { isFixture, isSideCode, roleOf } from "../file-kinds.ts";
import type { Manifest } from "../manifests/manifest.ts";
import type { ProjectTree } from "../project-tree.ts";
import type { FileFacts } from "../types.ts";
import { nameMatcher } from "./known-packages.ts";

const EVIDENCE_OF_ONE_KIND = 10;

export interface Evidence {
  kind: "dependency" | "file" | "folder" | "call";
  value: string;
  /** Where it was seen. */
  file: string;
  /** A folder's name alone proves little. */
  weak: boolean;
}

export interface DetectedSection {
  name: string;
  /** All of its evidence is weak. */
  weak: boolean;
  evidence: Evidence[];
}

interface Signs {
  packages?: string;
  folders?: RegExp;
  files?: RegExp;
  calls?: true;
}

/** A section needs a sign from each of its groups. */
const SECTIONS: Record<string, Signs[]> = {
  Storage: [
    {
      packages: `prisma @prisma/client sequelize typeorm drizzle-orm knex kysely pg postgres mysql2 mariadb better-sqlite3
        mongoose mongodb redis ioredis sqlalchemy sqlmodel alembic django tortoise-orm peewee psycopg* asyncpg pymongo
        diesel sqlx sea-orm rusqlite gorm.io/gorm github.com/jinzhu/gorm github.com/jackc/pgx github.com/jmoiron/sqlx
        github.com/redis/go-redis dynamodb @aws-sdk/client-dynamodb firestore @google-cloud/firestore
        google-cloud-firestore firebase-admin cassandra-driver couchbase activerecord rails org.hibernate*
        org.springframework.boot:spring-boot-starter-data-jpa Microsoft.EntityFrameworkCore* doctrine/orm doctrine/dbal`,
      folders: /(?:^|\/)(?:migrations|prisma|alembic|db\/migrate|src\/database|drizzle)$/,
    },
  ],
  Embedding: [
    { packages: "openai sentence-transformers cohere cohere-ai tiktoken langchain @langchain/core" },
    {
      packages: `pinecone pinecone-client @pinecone-database/pinecone chromadb qdrant qdrant-client @qdrant/js-client-rest
        weaviate weaviate-client weaviate-ts-client pymilvus @zilliz/milvus2-sdk-node faiss faiss-cpu faiss-gpu faiss-node
        pgvector lancedb @lancedb/lancedb`,
      folders: /(?:^|\/)(?:embeddings|vectorstore|vector_store)$/,
    },
  ],
  Infrastructure: [
    {
      folders: /(?:^|\/)(?:k8s|kubernetes|terraform|pulumi)$/,
      files:
        /(?:^|\/)(?:Dockerfile[^/]*|(?:docker-)?compose(?:[.-][^/]*)?\.ya?ml|cdk\.json|Pulumi\.yaml|serverless\.(?:ya?ml|json)|vercel\.json|netlify\.toml|fly\.toml|render\.yaml|railway\.json)$|^serverless\.[jt]s$|\.tf$/,
    },
  ],
  "Knowledge Graph": [
    {
      packages: `neo4j neo4j-driver org.neo4j* github.com/neo4j/neo4j-go-driver dgraph pydgraph dgraph-js arangodb arangojs
        python-arango rdflib sparqlwrapper gremlin gremlinpython tinkerpop org.apache.tinkerpop:*`,
      folders: /(?:^|\/)(?:ontology|graph)$/,
      files: /\.(?:rdf|ttl|owl)$/,
    },
  ],
  Scalability: [
    {
      packages:
        "bullmq bull celery rq amqplib amqp kafkajs confluent-kafka nats nats-py github.com/nats-io/nats.go sidekiq",
      folders: /(?:^|\/)(?:workers|queues|jobs|tasks)$/,
      files: /(?:^|\/)celeryconfig\.py$/,
    },
  ],
  Concurrency: [
    {
      packages: "aiohttp httpx crewai autogen pyautogen autogen-agentchat langgraph @langchain/langgraph",
      folders: /(?:^|\/)(?:agents?|crew|workflows|orchestrator)$/,
      calls: true,
    },
  ],
};

export function detectSections(
  tree: ProjectTree,
  manifests: readonly Manifest[],
  files: ReadonlyMap<string, FileFacts>,
): DetectedSection[] {
  const isOwn = (path: string): boolean =>
    roleOf(`${path}/`, false) !== "test" &&
    !isFixture(`${path}/`) &&
    !isSideCode(`${path}/`) &&
    !/(?:^|\/)\.(?:github|claude)(?:\/|$)/.test(path);
  const [folders, paths] = [[...tree.folders()].filter(isOwn), tree.paths.filter(isOwn)];

  const evidenceOf = (signs: Signs): Evidence[] => {
    const isListed = nameMatcher(signs.packages ?? "");
    const seen = (kind: Evidence["kind"], value: string, file = value): Evidence => ({
      kind,
      value,
      file,
      weak: kind === "folder",
    });
    const sources = signs.calls ? [...files].filter(([path, { role }]) => role === "source" && isOwn(path)) : [];
    return [
      manifests.flatMap(({ path, dependencies }) =>
        dependencies.filter(({ name }) => isListed(name)).map(({ name }) => seen("dependency", name, path)),
      ),
      paths.filter((path) => signs.files?.test(path)).map((path) => seen("file", path)),
      sources.flatMap(([path, { concurrency }]) => concurrency.map((callee) => seen("call", callee, path))),
      folders.filter((folder) => signs.folders?.test(folder)).map((folder) => seen("folder", folder)),
    ].flatMap((ofOneKind) => uniqueBy(ofOneKind, ({ value }) => value).slice(0, EVIDENCE_OF_ONE_KIND));
  };

  return Object.entries(SECTIONS).flatMap(([name, groups]) => {
    const found = groups.map(evidenceOf);
    if (found.some((evidence) => evidence.length === 0)) return [];
    return [{ name, weak: found.some((evidence) => evidence.every(({ weak }) => weak)), evidence: found.flat() }];
  });
}
