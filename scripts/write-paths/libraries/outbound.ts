// Requests that change something in another service.

import type { Call, Library } from "../trace/library.ts";
import { chainOf, type Maybe, nameOf, option, pathOf, stringOf, textOf, type Value } from "../trace/values.ts";

const VERB = /^(?:post|put|patch|delete)(?:_?form|For\w+)?$/i;
const CLIENTS =
  /^(?:axios|got|ky|superagent|ofetch|needle|@nestjs\/axios|requests|httpx|aiohttp|net\/http\.(?:Post|Client|DefaultClient)|github\.com\/go-resty|Net::HTTP|HTTParty|Faraday|RestClient|HTTP\.|(?:Illuminate\\Support\\Facades\\)?Http\.|GuzzleHttp|.*RestTemplate|.*\b(?:Web|Rest)Client|reqwest)/;
/** These give up by themselves. */
const HAS_DEFAULT_TIMEOUT =
  /^(?:ky|httpx|aiohttp|Net::HTTP|HTTParty|Faraday|RestClient|.*Http\.|@nestjs\/axios|.*RestTemplate|.*(?:Web|Rest)Client|reqwest)/;
const SDKS: [client: RegExp, method: RegExp, service: string][] = [
  [
    /^(?:stripe|Stripe\b|github\.com\/stripe)/,
    /^(?:create|update|modify|del|delete|cancel|confirm|capture|attach|detach|pay|New)$/,
    "stripe",
  ],
  [
    /^(?:resend|@sendgrid\/mail|sendgrid|postmark|mailgun|nodemailer|smtplib|emails|django\.core\.mail|flask_mail|@nestjs-modules\/mailer|(?:Illuminate\\Support\\Facades\\)?Mail\.|Symfony\\Component\\Mailer|.*JavaMailSender)/,
    /^(?:send|sendMail|sendEmail|send_mail|sendmail|send_message|queue)$/,
    "email",
  ],
  [/^twilio/i, /^create$/, "twilio"],
  [/^(?:@slack|slack_sdk)/, /postMessage$|^send$/, "slack"],
];

function hostOf(candidates: readonly Maybe[]): string {
  const hosts = candidates
    .map((url) => /^https?:\/\/(?:[^/@]*@)?([^/?#]+)/.exec(textOf(url, "*") ?? "")?.[1])
    .filter((host) => host && host !== "*");
  const [url] = candidates;
  const variable = nameOf(
    url?.kind === "text"
      ? url.parts.find(({ kind }) => kind !== "constant")
      : url?.kind === "outside"
        ? url
        : undefined,
  );
  return hosts[0] ?? (/url|uri|host|endpoint|api/i.test(variable) ? variable : "external service");
}

function request({ path, name, args, callee }: Call): { url: Maybe; options: Value[] } | undefined {
  const options = [...args, ...chainOf(callee).flatMap((link) => link.args ?? [])];
  if (
    /^(?:(?:globalThis\.)?fetch|node-fetch|(?:undici|cross-fetch)(?:\.fetch)?|axios(?:\.create\(\))?(?:\.request)?)$/.test(
      path,
    )
  )
    return VERB.test(stringOf(option(args, "method")) ?? "")
      ? { url: option(args, "url") ?? args[0], options }
      : undefined;
  if (/^net\/http\.\w+(?:\(\))?\.Do$/.test(path)) {
    const made = chainOf(args[0]).at(0)?.args ?? [];
    const at = made.findIndex((arg) => VERB.test(nameOf(arg).replace("Method", "")));
    return at < 0
      ? undefined
      : {
          url: made[at + 1],
          options: pathOf(args[0]).includes("WithContext")
            ? [{ kind: "object", fields: new Map([["timeout", callee]]) }]
            : options,
        };
  }
  const isResponse = chainOf(callee.parent).some(
    (link) => link.args && /^(?:get|post|put|patch|delete)$/i.test(link.name),
  );
  return VERB.test(name) && CLIENTS.test(path) && !isResponse && !/headers|defaults/.test(path)
    ? { url: args[0], options }
    : undefined;
}

export const outbound: Library = {
  call(call, tracer) {
    const { path, name, site, args, result } = call;
    const sdk = SDKS.find(([client, method]) => method.test(name) && client.test(path));
    const sent = sdk ? undefined : request(call);
    if (!sdk && !sent) return undefined;
    const options = sent?.options ?? [];
    const isOpaque = options.some((each) => each.kind === "object" && each.spreads?.some(({ taint }) => !taint));
    const lacksTimeout =
      sent &&
      !HAS_DEFAULT_TIMEOUT.test(path) &&
      !isOpaque &&
      !option(options, "timeout", "Timeout", "signal") &&
      !/imeout/.test(path);
    const target =
      sdk?.[2] ?? hostOf([sent?.url, option(options, "baseURL", "base_url", "prefixUrl", "base_uri", "url")]);
    tracer.write(site, { kind: "external-api-write", target, inputs: args, lacksTimeout });
    return { ...result, path: "response of a service", taint: undefined };
  },
};
