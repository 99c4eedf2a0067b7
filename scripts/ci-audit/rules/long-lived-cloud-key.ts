import type { Pipeline, Variable } from "../model.ts";
import { flowsIn } from "../platforms/github/expressions.ts";
import { assignmentsOf, commandsOf, type StepSite, stepsOf, usedName, variablesAt } from "../queries.ts";
import type { Hit, Rule } from "../rule.ts";
import { type Command, flagValue } from "../script.ts";
import { secretAmong } from "../taint.ts";

interface Cloud {
  key: string;
  names: RegExp;
  /** An input that is the key only on this action. */
  input?: [action: string, name: string];
  /** The argument that holds the key, if the command signs in with one. */
  inCommand(command: Command): string | undefined;
  /** Beside the key, this shows that it is temporary or meant for a service with no OIDC. */
  excuse?: RegExp;
}

const CLOUDS: Cloud[] = [
  {
    key: "AWS secret key",
    names: /^aws_secret_access_key$/,
    inCommand: ({ program, args }) => (program === "aws" && args[2] === "aws_secret_access_key" ? args[3] : undefined),
    excuse: /session.token|endpoint|localstack|minio|\br2[_.]/i,
  },
  {
    key: "Google Cloud service account key",
    names: /^(?:credentials_json|service_account_key|google_credentials)$/,
    inCommand: ({ program, args }) =>
      program === "gcloud" && args.includes("activate-service-account") ? "$KEY_FILE" : undefined,
    excuse: /emulator/i,
  },
  {
    key: "Azure client secret",
    names: /^(?:azure|arm)_client_secret$/,
    input: ["azure/login", "creds"],
    inCommand: (command) =>
      command.program === "az" && command.args.includes("--service-principal")
        ? flagValue(command, "-p", "--password")
        : undefined,
    excuse: /azurite/i,
  },
  {
    key: "PyPI token",
    names: /^(?:twine_password|uv_publish_token|(?:poetry_|maturin_)?pypi_(?:api_)?token(?:_pypi)?)$/,
    input: ["pypa/gh-action-pypi-publish", "password"],
    inCommand: (command) => (command.program === "twine" ? flagValue(command, "-p", "--password") : undefined),
    excuse: /CI_JOB_TOKEN|(?:repository|publish)[-_]url[= ](?!\S*pypi\.org)/i,
  },
];

export const longLivedCloudKey: Rule = {
  id: "long-lived-cloud-key",
  category: "A",
  severity: "medium",
  title: "A long-lived cloud key is stored as a secret",
  description:
    "A stored key works from anywhere until someone rotates it. OIDC gives each run a credential that expires in minutes.",
  fix: "Sign in with OIDC, also called trusted publishing or workload identity, then delete the key.",
  example:
    "permissions:\n  id-token: write\nsteps:\n  - uses: aws-actions/configure-aws-credentials@<SHA>\n    with:\n      role-to-assume: <role ARN>\n      aws-region: <region>",
  *check(pipeline) {
    const hit = (cloud: Cloud, at: Hit["at"]): Hit => ({
      at,
      message: `A long-lived ${cloud.key} is taken from a secret.`,
    });
    const isKey = (cloud: Cloud, { name }: Variable): boolean =>
      cloud.names.test(name.toLowerCase().replaceAll("-", "_"));
    for (const site of stepsOf(pipeline)) {
      const { step } = site;
      const settings = [...variablesAt(site), ...step.inputs];
      for (const cloud of CLOUDS) {
        const isInput = ({ name }: Variable): boolean => cloud.input?.[1] === name && cloud.input[0] === usedName(step);
        const keys = settings.filter(
          (setting) => (isKey(cloud, setting) || isInput(setting)) && isStored(setting, pipeline),
        );
        if (keys.length > 0 && !isExcused(cloud, site)) yield* keys.map(({ at }) => hit(cloud, at));
      }
    }
    for (const site of commandsOf(pipeline)) {
      for (const cloud of CLOUDS) {
        const values = [
          cloud.inCommand(site.command),
          ...assignmentsOf(site)
            .filter((each) => isKey(cloud, each))
            .map(({ value }) => value),
        ];
        // A variable that the script itself sets may hold a temporary key.
        const isSetHere = (value: string): boolean =>
          /^\$\{?\w/.test(value) &&
          new RegExp(`\\b${/\w+/.exec(value)?.[0]}=["']?(?:\\$\\(|\`)`).test(site.script.body.text);
        const usesKey = values.some(
          (value) => value !== undefined && isStored({ value }, pipeline) && !isSetHere(value),
        );
        if (usesKey && !isExcused(cloud, site)) yield hit(cloud, site.script.placeOf(site.command.shell));
      }
    }
  },
};

function isStored({ value, isCredential }: Pick<Variable, "value" | "isCredential">, { platform }: Pipeline): boolean {
  if (platform === "github-actions") return secretAmong(flowsIn(value)) !== undefined;
  const reference = platform === "azure-pipelines" ? /^\$[({]?\w+[)}]?$/ : /^\$\{?\w+\}?$|^\$\{\{ (?:env\.)?\w+ \}\}$/;
  return isCredential === true || reference.test(value);
}

function isExcused({ excuse }: Cloud, site: StepSite): boolean {
  const { job, step } = site;
  const settings = [...variablesAt(site), ...step.inputs].map(({ name, value }) => `${name}=${value}`);
  const texts = [
    ...settings,
    ...job.images.map(({ text }) => text),
    ...job.steps.map(({ script }) => script?.body.text ?? ""),
  ];
  return texts.some((text) => excuse?.test(text));
}
