// The report reads whole without this. It sorts each table by any column, and filters the long ones.

const ROWS_WORTH_FILTERING = 15;
const collator = new Intl.Collator(undefined, { numeric: true });

function compareCells(a: HTMLElement | undefined, b: HTMLElement | undefined): number {
  const [first, second] = [a?.dataset.sort, b?.dataset.sort];
  if (first === undefined || second === undefined) return collator.compare(a?.textContent ?? "", b?.textContent ?? "");
  // An absent value, such as the depth of an unreachable page, counts as the highest.
  return Number(first || Number.MAX_VALUE) - Number(second || Number.MAX_VALUE);
}

function makeSortable(table: HTMLTableElement, rows: HTMLTableRowElement[]): void {
  const headings = [...table.querySelectorAll("th")];
  for (const [column, heading] of headings.entries()) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const sorted = rows.toSorted((a, b) => sign * compareCells(a.cells[column], b.cells[column]));
      table.tBodies[0]?.replaceChildren();
      table.tBodies[0]?.append(...sorted);
    });
  }
}

function addFilter(table: HTMLTableElement, rows: HTMLTableRowElement[]): void {
  const input = Object.assign(document.createElement("input"), {
    type: "search",
    placeholder: `Filter ${rows.length} rows`,
  });
  input.setAttribute("aria-label", input.placeholder);
  input.addEventListener("input", () => {
    const wanted = input.value.toLowerCase();
    for (const row of rows) row.hidden = !row.textContent?.toLowerCase().includes(wanted);
  });
  table.parentElement?.before(input);
}

for (const table of document.querySelectorAll("table")) {
  const rows = [...(table.tBodies[0]?.rows ?? [])];
  makeSortable(table, rows);
  if (rows.length > ROWS_WORTH_FILTERING) addFilter(table, rows);
}

export {};
