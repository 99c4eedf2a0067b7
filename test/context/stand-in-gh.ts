// A `gh` that answers from memory, in the shapes and with the errors that its manual documents.

export const pullRequest = (number, mergedAt, more = {}) => ({
  number,
  title: `Change ${number}`,
  author: { login: "contributor", is_bot: false },
  mergedAt,
  additions: 10,
  deletions: 0,
  reviews: [],
  ...more,
});

export const comment = (body, author_association = "MEMBER") => ({
  body,
  author_association,
  user: { login: "someone", type: "User" },
});

function search(merged, query, limit) {
  const [, from = "", to = "9"] = /^merged:(?:>=)?(\S+?)(?:\.\.(\S+))?$/.exec(query) ?? [];
  const found = merged.filter(({ mergedAt }) => mergedAt >= from && mergedAt <= to);
  // Newest created first, which is not the order of merging.
  return found.sort((a, b) => b.number - a.number).slice(0, limit);
}

/** `refuse(args)` may return a failure for any call. `calls` records them all. */
export function standInGh({ merged = [], inline = {}, issues = [], linked = {}, refuse = () => null }) {
  const calls = [];
  const json = (value, headers = "") => ({ status: 0, stdout: headers + JSON.stringify(value), stderr: "" });
  const run = (_program, args) => {
    calls.push(args.join(" "));
    const flag = (name) => args[args.indexOf(name) + 1];
    const refusal = refuse(args.join(" "));
    if (refusal) return { status: 1, stdout: "", ...refusal };
    if (args[1] === "list")
      return json(args[0] === "pr" ? search(merged, flag("--search"), Number(flag("--limit"))) : issues);
    if (args[1] === "view")
      return json({
        body: "Why it changed.",
        author: { login: "contributor" },
        files: [{ path: "src/store.ts" }],
        comments: [],
        reviews: [],
      });
    if (args.at(-1) === "rate_limit")
      return json({ resources: { graphql: { remaining: 0, reset: Math.round(Date.now() / 1000) + 3000 } } });
    const [, kind, number, page] = /(pulls|issues)\/(\d+)(?:\/comments\?per_page=100&page=(\d+))?$/.exec(args.at(-1));
    const headers = "HTTP/2.0 200 OK\r\nX-Ratelimit-Remaining: 4000\r\n\r\n";
    if (page)
      return json((kind === "pulls" ? (inline[number] ?? []) : []).slice((page - 1) * 100, page * 100), headers);
    return linked[number]
      ? json({ title: "Linked", ...comment(linked[number]) }, headers)
      : { status: 1, stdout: "", stderr: "gh: Not Found (HTTP 404)" };
  };
  return { run, calls };
}
