import fc from "fast-check";
import { expect, test } from "vitest";
import { extractPage } from "../../scripts/site/extract/page.ts";
import { withinNesting } from "../../scripts/site/extract/walk.ts";
import { decodeHtml } from "../../scripts/site/fetch/charset.ts";
import { parseRobots } from "../../scripts/site/fetch/robots.ts";
import { pauseSeconds } from "../../scripts/site/fetch/web.ts";
import { normaliseUrl } from "../../scripts/site/url.ts";
import { BASE } from "./support.ts";

const read = (markup, headers) => extractPage(markup, `${BASE}a/b`, headers, true);

test("URLs keep their case, slash and order, and normalising twice changes nothing", () => {
  expect(normaliseUrl("HTTPS://Fell.example:443/A/%c3%a9/?z=1&utm_x=2&gclid&a=+#f")).toBe(`${BASE}A/%C3%A9/?z=1&a=+`);
  expect(normaliseUrl("mailto:a@fell.example", BASE)).toBeNull();
  const isStable = (url) => normaliseUrl(normaliseUrl(url)) === normaliseUrl(url);
  fc.assert(fc.property(fc.webUrl({ withQueryParameters: true, withFragments: true }), isStable), { seed: 1 });
});

test.each([
  ["<nav>no</nav><header>no</header><p>one <b>t</b>wo<br>three</p><div>four</div>five<footer>no</footer>", 5],
  ["<p>no</p><main><header>one</header> two <aside>no</aside><p hidden>no</p><script>no</script></main>", 2],
  [
    "<title>no</title><div role=navigation>no</div><article><header>one</header></article><svg><text>no</text></svg>",
    1,
  ],
  ["<div role=main>one – two<noscript>no</noscript><template>no</template></div>no", 2],
  ["<main hidden>no</main><table><tr><td>one<td>two</table>", 2],
  ["<p>我们喜欢露营 tents</p>", 4],
])("counts the main text of %s", (markup, words) => expect(read(markup).wordCount).toBe(words));

test("reads links in order, against the base, with unclosed anchors apart", () => {
  const { links } = read(`<base href="/x/"><nav><a href="1">One<a href="2" rel="UGC"><img alt="Two"></a> after</nav>
    <a href="3#z" aria-label="Three"></a><area href="4" alt="Four"><a href="tel:1">no</a><template><a href="5">no</a></template>`);
  expect(
    links.map(({ url, anchor, nofollow, inContent }) => [url.slice(BASE.length), anchor, nofollow, inContent]),
  ).toEqual([
    ["x/1", "One", false, false],
    ["x/2", "Two", true, false],
    ["x/3", "Three", false, true],
    ["x/4", "Four", false, true],
  ]);
});

test.each([
  ["NoIndex, follow", true],
  ["none", true],
  ["googlebot: noindex", true],
  ["max-snippet: 5, noindex", true],
  ["unavailable_after: 25 Jun 2030 15:00:00 PST, noindex", true],
  ["otherbot: nofollow, noindex", false],
  ["max-image-preview:none", false],
  ["max-image-preview: none", false],
  ["noindexing", false],
])("the directive %s", (value, isNoindex) => {
  expect(read("", { "x-robots-tag": [value] }).noindex !== null).toBe(isNoindex);
  expect(read(`<META NAME="Robots" content="${value}">`).noindex !== null).toBe(isNoindex);
});

test("pages of one folder do not share the links that depend on the page", () => {
  const urlsOn = (path) =>
    extractPage('<a href="?p=2">a</a><a href="#x">b</a><a href="c">c</a>', BASE + path).links.map(({ url }) =>
      url.slice(BASE.length),
    );
  expect([urlsOn("d/one"), urlsOn("d/two?q=/")]).toEqual([
    ["d/one?p=2", "d/one", "d/c"],
    ["d/two?p=2", "d/two?q=/", "d/c"],
  ]);
});

test("reads the title, structured data, images and a canonical header", () => {
  const facts = read(
    `<svg><title>icon</title></svg><title> Fish &amp;\n chips </title>
    <script type="application/ld+json">{"@graph":[{"@type":["Article","schema:Thing"],"author":{"@type":"Person"}}]}</script>
    <div itemtype="https://schema.org/Product" ></div><p typeof="schema:Offer"><img alt=""><img role=none><img aria-hidden=true><img src=x.png>`,
    { link: ['</style.css>; rel=preload, </c>; rel="canonical"'] },
  );
  expect(facts).toMatchObject({
    title: "Fish & chips",
    schemaTypes: ["Article", "Thing", "Person", "Product", "Offer"],
    images: { total: 4, missingAlt: ["x.png"] },
    canonicals: [{ url: `${BASE}c` }],
  });
});

test("any tag soup is read, with its links and code marked inside the passage", () => {
  const piece = fc.constantFrom(
    "<a href=x>",
    "</a>",
    "<p>",
    "</p>",
    "<main>",
    "<h1>",
    "</h2>",
    "<code>",
    " w ",
    "<br>",
    "<svg>",
    "<",
    "&",
  );
  const isSound = (pieces) =>
    read(pieces.join("")).passages.every(
      ({ text, taken }) => !/^ | {2}/.test(text) && taken.every((at) => at <= text.length + 1),
    );
  fc.assert(fc.property(fc.array(piece, { maxLength: 30 }), isSound), { seed: 1, numRuns: 300 });
  expect(read(`${"<div>".repeat(12_000)}deep`).wordCount).toBe(1);
  expect(withinNesting("<div>".repeat(200_000)).length).toBe(100_000);
});

test.each([
  ["the mark over the header", Buffer.from("\ufeff€"), "text/html; charset=iso-8859-1", "€"],
  ["the header over the tag", Buffer.from("<meta charset=utf-8>\x80", "latin1"), "text/html; charset=ISO-8859-1", "€"],
  [
    "the tag",
    Buffer.from('<meta http-equiv="Content-Type" content="text/html; charset=shift_jis">\x93\xfa', "latin1"),
    "",
    "日",
  ],
  ["undeclared UTF-8", Buffer.from("€"), "text/html; charset=bogus", "€"],
  ["undeclared Windows-1252", Buffer.from([0x93]), "", "“"],
])("decodes by %s", (_, bytes, type, last) => expect(decodeHtml(bytes, type).at(-1)).toBe(last));

test("robots.txt: our groups merge, the longest rule wins, and Allow wins a tie", () => {
  const robots = parseRobots(
    "\ufeffUser-agent: *\nDisallow: /\n\nUser-agent: other\nUser-agent: Bearings/1.0\nDisallow: /a # why\nAllow: /a/open\nDisallow: /*.pdf$\nCrawl-delay: 2\n" +
      "User-agent: BEARINGS\nDisallow: /tie\nAllow: /tie\nDisallow: /*?sort=\nDisallow: /é\nDisallow:\nUser-agent: bearings-news\nDisallow: /news",
    BASE,
  );
  const paths = ["", "a/b", "a/open", "x.pdf", "x.pdf?v", "tie", "list?sort=1", "%C3%A9", "A", "news"];
  expect(paths.filter((path) => !robots.allows(BASE + path))).toEqual(["a/b", "x.pdf", "list?sort=1", "%C3%A9"]);
  expect(robots.crawlDelay).toBe(2);
});

test("robots.txt patterns match as the same regular expression does", () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
  const agrees = (pattern, isAnchored, path) => {
    const end = isAnchored ? "$" : "";
    const isForbidden = new RegExp(`^/${pattern.replaceAll("*", ".*")}${end}`).test(`/${path}`);
    return parseRobots(`User-agent: *\nDisallow: /${pattern}${end}`, BASE).allows(BASE + path) !== isForbidden;
  };
  fc.assert(fc.property(text("a", "b", "*"), fc.boolean(), text("a", "b"), agrees), { seed: 1, numRuns: 500 });
});

test("Retry-After is seconds or a date, capped, and doubles when absent", () => {
  const now = Date.parse("2030-01-01T00:00:00Z");
  const values = ["3", "86400", "Tue, 01 Jan 2030 00:00:07 GMT", "soon", undefined];
  expect(values.map((value) => pauseSeconds(value, 2, now))).toEqual([3, 60, 7, 4, 4]);
});
