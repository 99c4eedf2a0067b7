import { request } from "node:http";
import { load } from "cheerio";
import { onTestFinished } from "vitest";
import { serveSite } from "../../../scripts/wiki/site/server/server.ts";
import { siteSettings } from "../../../scripts/wiki/site/settings.ts";
import { openWiki } from "../../../scripts/wiki/wiki.ts";
import { readFile } from "../../support/project.ts";
import { makeWiki } from "../support.ts";

export const ALL_WRITES = ["open-questions", "rules", "comments", "annotations"];

/** Unlike fetch, this sends the path and the headers exactly as given. */
function send(url, method, path, body, headers) {
  return new Promise((resolve, reject) => {
    const { port } = new URL(url);
    const sent = request({ host: "127.0.0.1", port, method, path, headers, agent: false }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      const isJson = response.headers["content-type"]?.includes("json") && text;
      resolve({
        status: response.statusCode,
        headers: response.headers,
        text,
        json: isJson && JSON.parse(text),
        get $() {
          return load(text);
        },
      });
    });
    sent.on("error", reject).end(body);
  });
}

/** Serves a project's wiki on loopback until the test ends. */
export async function serve(root, environment = {}) {
  const wiki = openWiki(root);
  const site = await serveSite(wiki, { ...siteSettings(wiki), port: 0 }, environment);
  onTestFinished(site.close);
  const raw = (method, path, body, headers = {}) => send(site.url, method, path, body, headers);
  return {
    root,
    url: site.url,
    raw,
    get: (path, headers) => raw("GET", path, undefined, headers),
    form: (path, fields, headers) =>
      raw("POST", path, String(new URLSearchParams(fields)), {
        "content-type": "application/x-www-form-urlencoded",
        ...headers,
      }),
    api: (method, path, value = {}, headers = {}) => {
      const body = JSON.stringify(value);
      return raw(method, `/api/${path}`, body, {
        "content-type": "application/json",
        "content-length": Buffer.byteLength(body),
        ...headers,
      });
    },
    log: () => readFile(wiki.root, "log.md").match(/(?<=^## \[[\d-]+\] ).*/gm) ?? [],
  };
}

export const serveWiki = (pages, docsite = {}, environment = {}) =>
  serve(makeWiki(pages, { docsite: { writeFeatures: ALL_WRITES, ...docsite } }), environment);

export const textsOf = ($, selector) =>
  $(selector)
    .toArray()
    .map((element) => $(element).text().trim());

export const hrefsOf = ($, selector) =>
  $(selector)
    .toArray()
    .map((element) => element.attribs.href);

export const commentLine = (id, body, fields = {}) =>
  `${JSON.stringify({ id, author: "ada", visibility: "public", created: "2026-01-02T03:04:05Z", updated: null, body, replies_to: null, status: "active", ...fields })}\n`;

/** As PyYAML writes one: single quotes, folded lines and escapes. */
export const annotationFile = (id, body, { visibility = "public", page = "notes/a" } = {}) => `---
title: Annotation on ${page}
slug: ${id}
type: annotation
status: active
created: '2026-01-02T03:04:05Z'
updated: '2026-01-02T03:04:05Z'
author: ada
visibility: ${visibility}
page: ${page}
selector:
  type: TextQuoteSelector
  exact: 'retried: three
    times'
  prefix: "caf\\xE9 is "
  suffix: '.

    '
position:
  type: TextPositionSelector
  start: 8
  end: 28
replies_to: null
reactions: 2
---

${body}
`;
