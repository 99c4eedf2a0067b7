import { unique } from "../../core/collections.ts";
import { MASK } from "../../core/secrets.ts";
import { listed } from "../../core/wording.ts";
import { credentialsOf } from "../credentials.ts";
import type { Rule } from "../rule.ts";
import type { Client } from "../server.ts";

const REFERENCES: Record<Client, (variable: string) => string> = {
  "claude-code": (variable) => `Write \${${variable}} in its place, and set that variable in your environment.`,
  cursor: (variable) => `Write \${env:${variable}} in its place, and set that variable in your environment.`,
  vscode: () => 'Declare an entry of "inputs" with "password": true, and write ${input:<its id>} in its place.',
  codex: (variable) => `Set ${variable} in your environment, and name it in env_vars or bearer_token_env_var.`,
  gemini: (variable) => `Write $${variable} in its place, and set that variable in your environment.`,
  "claude-desktop": () =>
    "Claude Desktop expands no variables: keep the file private, or start the server through a script that fetches the secret.",
};

export const plaintextSecret: Rule = {
  id: "plaintext-secret",
  check: ({ servers }) =>
    servers.flatMap((server) => {
      const credentials = credentialsOf(server).filter(({ isCertain }) => isCertain);
      const [first] = credentials;
      if (!first) return [];
      const places = unique(credentials.map(({ place }) => place));
      const variable = first.place.startsWith("env.")
        ? first.place.slice("env.".length)
        : `${server.name.replace(/\W+/g, "_").toUpperCase()}_SECRET`;
      const isShared = server.scope === "project";
      return {
        about: server,
        severity: isShared ? "high" : "low",
        evidence: places.map((place) => `${place}: ${MASK}`).join(", "),
        message: `"${server.name}" has a credential in plain text, in ${listed(places)}${isShared ? ", in a file that is meant to be shared" : ""}.`,
        fix: `${REFERENCES[server.client](variable)}${isShared ? " If the file was ever committed, rotate the credential." : ""}`,
      };
    }),
};
