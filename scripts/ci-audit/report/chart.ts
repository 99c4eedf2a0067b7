import { type Html, html } from "../../core/reporters/html.ts";
import { CATEGORIES } from "../rule.ts";
import { CATEGORY_IDS, type Scores } from "../score.ts";

const ROW = 26;
const LABEL_WIDTH = 125;
const BAR_WIDTH = 300;

/** One bar for each category, coloured by the verdict that its score would get. */
export function scoreChart(scores: Scores["category_scores"]): Html {
  const bars = CATEGORY_IDS.map((id, row) => {
    const score = scores[id];
    const colour = score >= 90 ? "good" : score >= 70 ? "medium" : score >= 50 ? "high" : "critical";
    return html`<g transform="translate(0 ${row * ROW})">
<text y="16" font-size="14">${CATEGORIES[id].name}</text>
<rect x="${LABEL_WIDTH}" y="4" width="${BAR_WIDTH}" height="14" rx="3" fill="var(--line)"/>
<rect x="${LABEL_WIDTH}" y="4" width="${(BAR_WIDTH * Math.max(score, 2)) / 100}" height="14" rx="3" fill="var(--${colour})"/>
<text x="${LABEL_WIDTH + BAR_WIDTH + 36}" y="16" font-size="14" text-anchor="end">${score}</text></g>`;
  });
  const width = LABEL_WIDTH + BAR_WIDTH + 40;
  const label = CATEGORY_IDS.map((id) => `${CATEGORIES[id].name} ${scores[id]}`).join(", ");
  return html`<svg role="img" aria-label="Scores of 100: ${label}" width="${width}" viewBox="0 0 ${width} ${CATEGORY_IDS.length * ROW}">${bars}</svg>`;
}
