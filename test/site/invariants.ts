/** What must hold of every plan, given the links that exist as "source target" pairs. Returns what does not. */
export function brokenInvariants(plan, existing, cap = 5) {
  const broken = [];
  const check = (holds, what) => holds || broken.push(what);
  const pages = new Map(plan.pages.map((page) => [page.url, page]));
  const listed = plan.hub_lists.flatMap(({ source_url, targets }) =>
    targets.map((target_url) => ({ source_url, target_url, priority: 1 })),
  );
  const planned = new Map();
  for (const { source_url: source, target_url: target, priority } of [...plan.recommendations, ...listed]) {
    const pair = `${source} ${target}`;
    check(source !== target && !planned.has(pair) && !existing.has(pair), `needless: ${pair}`);
    check(
      [source, target].every((url) => pages.get(url).role !== "excluded"),
      `excluded: ${pair}`,
    );
    planned.set(pair, priority);
  }
  for (const [at, link] of plan.recommendations.entries()) {
    const { priority = 0, source_url = "" } = plan.recommendations[at - 1] ?? {};
    check(priority < link.priority || (priority === link.priority && source_url <= link.source_url), `order: ${at}`);
    check(
      plan.recommendations.filter((other) => other.source_url === link.source_url).length <= cap,
      `cap: ${link.source_url}`,
    );
    check(
      !/^(|https?:.*|click here|here|read more|this article)$/i.test(link.suggested_anchor),
      `anchor: ${link.suggested_anchor}`,
    );
    check(
      link.anchor_source === "draft" ? link.sentence === null : link.sentence.includes(link.suggested_anchor),
      `sentence: ${at}`,
    );
  }
  const after = [...existing, ...planned.keys()].map((pair) => pair.split(" "));
  const depths = new Map(plan.home ? [[plan.home, 0]] : []);
  for (const [url, depth] of depths) {
    for (const [source, target] of after) if (source === url && !depths.has(target)) depths.set(target, depth + 1);
  }
  for (const { url, role, cluster, name, depth_after } of plan.pages) {
    const hub = plan.clusters.find(({ id }) => id === cluster)?.hub;
    check((role === "hub") === (hub === url) && ["hub", "spoke"].includes(role) === Boolean(hub), `role: ${url}`);
    const needed = role === "spoke" ? [`${url} ${hub}`, `${hub} ${url}`] : [];
    check(
      needed.every((pair) => existing.has(pair) || planned.get(pair) === 1),
      `hub and spoke: ${url}`,
    );
    check(depth_after === (depths.get(url) ?? null), `depth: ${url}`);
    check(!plan.orphans.includes(url) || after.some(([, target]) => target === url), `orphan: ${url}`);
    const exact = plan.recommendations.filter(
      (link) => link.target_url === url && link.suggested_anchor.toLowerCase() === name.toLowerCase(),
    );
    check(exact.length <= 1, `exact phrase: ${url}`);
  }
  check(Math.abs(plan.pages.reduce((total, page) => total + page.pagerank_after, 0) - 1) < 1e-9, "PageRank");
  check((plan.mermaid.match(/^ *n\d+[[({]/gm) ?? []).length <= 15, "diagram");
  return broken;
}
