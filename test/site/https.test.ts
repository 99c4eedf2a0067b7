import { join } from "node:path";
import { expect, test } from "vitest";
import { bearingsAsync } from "../support/cli.ts";
import { makeProject } from "../support/project.ts";
import { selfSigned } from "./certificate.ts";
import { crawlSite, page, redirect, serve } from "./support.ts";

/** Node reads its extra authorities at start, so these runs need a process. */
function crawlTrusting({ cert }, url) {
  const cwd = makeProject({ "authority.pem": cert });
  const env = { NODE_EXTRA_CA_CERTS: join(cwd, "authority.pem") };
  return bearingsAsync(["crawler", url, "--format", "json"], { cwd, env });
}

test("a site that moves to HTTPS is crawled there, under the robots.txt found there", async () => {
  const certificate = selfSigned({ name: "sound" });
  const routes = {
    "/robots.txt": "User-agent: *\nDisallow: /private",
    "/": page("Home", { nav: ["/a", "/private"] }),
    "/a": page("A"),
  };
  const secure = await serve(routes, certificate);
  const plain = await serve({ "/": redirect(`${secure.origin}/`) });
  const { pages, skipped } = JSON.parse((await crawlTrusting(certificate, plain.origin)).stdout);
  expect(pages).toMatchObject([
    { url: `${secure.origin}/`, title: "Home", redirected_from: [`${plain.origin}/`] },
    { url: `${secure.origin}/a`, title: "A", depth: 1 },
  ]);
  expect(skipped).toEqual([{ url: `${secure.origin}/private`, reason: "robots" }]);
});

test.each([
  [{ name: "old", until: "210101000000Z" }, /has expired.*Renew/],
  [{ name: "other", address: [127, 0, 0, 2] }, /for another host.*Use a host name/],
])("the certificate %j is refused", async (settings, message) => {
  const certificate = selfSigned(settings);
  const site = await serve({ "/": page("Home") }, certificate);
  const { status, stderr } = await crawlTrusting(certificate, site.origin);
  expect([status, stderr, site.requests]).toEqual([2, expect.stringMatching(message), []]);
});

test("an unknown authority and a port without TLS each get their own remedy", async () => {
  const [secure, plain] = [await serve({}, selfSigned({ name: "unknown" })), await serve({})];
  await expect(crawlSite(secure.origin)).rejects.toThrow(/not from a trusted authority.*NODE_EXTRA_CA_CERTS/);
  await expect(crawlSite(plain.origin.replace("http", "https"))).rejects.toThrow(/handshake failed\).*use http:/);
});
