import { allVariables, assignmentsOf, commandsOf, isLoopback, resolvedArguments } from "../queries.ts";
import type { Rule } from "../rule.ts";
import type { Command } from "../script.ts";

/** `k` in a cluster of curl's short flags, before any that takes the rest as its value. */
const CURL_INSECURE = /^(?:--insecure$|-[#0-6aBfgGiIjJlLnNOpqRsSvZ]*k)/;

export const tlsVerificationOff: Rule = {
  id: "tls-verification-off",
  category: "E",
  severity: "medium",
  title: "Certificate checks are switched off",
  description: "Anyone on the network path can read or replace what is sent and fetched.",
  fix: "Remove the setting. For a private authority, pass its certificate (curl --cacert, git http.sslCAInfo).",
  *check(pipeline) {
    const sites = commandsOf(pipeline);
    for (const { name, value, at } of [...allVariables(pipeline), ...sites.flatMap(assignmentsOf)]) {
      if (name === "GIT_SSL_NO_VERIFY" && /^(?:true|1|yes)$/i.test(value))
        yield { at, message: "git accepts any certificate here." };
    }
    for (const site of sites.filter(({ command }) => skipsChecks(command))) {
      if (resolvedArguments(site).some(isLoopback)) continue;
      yield {
        at: site.script.placeOf(site.command.shell),
        message: `${site.command.program} accepts any certificate here.`,
      };
    }
  },
};

function skipsChecks({ program, args }: Command): boolean {
  if (program === "curl") return args.some((arg) => CURL_INSECURE.test(arg));
  if (program === "wget") return args.includes("--no-check-certificate");
  return program === "git" && /\bhttp\.(?:\S+\.)?sslverify[= ](?:false|0|no|off)\b/i.test(args.join(" "));
}
