import { addTo } from "../core/collections.ts";
import { splitLines } from "../core/lines.ts";
import { maskTokens } from "../core/secrets.ts";
import { truncate } from "../core/wording.ts";
import { WARNINGS_HEADING } from "./report/markdown.ts";

/** The lines under each heading. Spacing is left out, so that a Markdown formatter does not make a difference. */
function sectionsOf(markdown: string): Map<string, string[]> {
  const sections = new Map<string, string[]>();
  let [part, heading] = ["", ""];
  for (const written of splitLines(markdown)) {
    const line = written.trim().replace(/\s+/g, " ");
    if (line === WARNINGS_HEADING) break;
    if (line.startsWith("## ")) part = line.slice(3);
    if (line.startsWith("#"))
      heading = line.startsWith("## ") ? part : `${part}: ${line.replace(/^#+ /, "").replaceAll("\\", "")}`;
    else if (!/^[-|: ]*$/.test(line)) addTo(sections, heading, line);
  }
  return sections;
}

/** How a saved dictionary differs from the one that the sources give now, tables first. Warnings do not count. */
export function differences(saved: string, fresh: string): string[] {
  const [before, after] = [sectionsOf(saved), sectionsOf(maskTokens(fresh))];
  const isTable = (heading: string): number => Number(heading.startsWith("Tables: "));
  return [...new Set([...after.keys(), ...before.keys()])]
    .sort((a, b) => isTable(b) - isTable(a))
    .flatMap((heading) => {
      const [old, now] = [before.get(heading), after.get(heading)];
      if (!old || !now) return [`${heading} is ${now ? "new" : "gone"}`];
      if (old.join("\n") === now.join("\n")) return [];
      const [wasThere, isThere] = [new Set(old), new Set(now)];
      const changes = [
        ...old.filter((line) => !isThere.has(line)).map((line) => `- ${line}`),
        ...now.filter((line) => !wasThere.has(line)).map((line) => `+ ${line}`),
      ];
      return isTable(heading) && changes.length > 0
        ? changes.map((change) => `${heading} ${truncate(change, 200)}`)
        : [`${heading} has changed`];
    });
}
