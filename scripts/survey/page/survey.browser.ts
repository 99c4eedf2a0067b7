// The page reads whole without this. It adds the filters, and lights up a module's edges.

const all = <Found extends Element>(selector: string): Found[] => [...document.querySelectorAll<Found>(selector)];

const rows = all<HTMLTableRowElement>("table.findings tbody tr");
const selects = all<HTMLSelectElement>("select[data-filter]");
const search = document.querySelector<HTMLInputElement>(".filters input");

function applyFilters(): void {
  const text = search?.value.toLowerCase() ?? "";
  for (const row of rows) {
    const fits = selects.every(({ value, dataset }) => value === "" || row.dataset[dataset.filter ?? ""] === value);
    row.hidden = !fits || !row.textContent?.toLowerCase().includes(text);
  }
  const counter = document.querySelector(".filters [role=status]");
  if (counter) counter.textContent = `${rows.filter(({ hidden }) => !hidden).length} of ${rows.length}`;
}

for (const control of [...selects, search]) control?.addEventListener("input", applyFilters);

for (const link of all<HTMLAnchorElement>("a[data-rule]")) {
  link.addEventListener("click", () => {
    for (const select of selects) select.value = select.dataset.filter === "rule" ? (link.dataset.rule ?? "") : "";
    if (search) search.value = "";
    applyFilters();
  });
}

function lightUp(module: string | undefined): void {
  for (const edge of all<SVGElement>(".map [data-ends]")) {
    const isOwn = edge.dataset.ends?.split(" ").includes(module ?? "") ?? false;
    edge.classList.toggle("lit", isOwn);
    edge.classList.toggle("faded", module !== undefined && !isOwn);
  }
}

for (const box of all<SVGElement>(".map .module")) {
  for (const event of ["mouseenter", "focus"]) box.addEventListener(event, () => lightUp(box.dataset.module));
  for (const event of ["mouseleave", "blur"]) box.addEventListener(event, () => lightUp(undefined));
}
