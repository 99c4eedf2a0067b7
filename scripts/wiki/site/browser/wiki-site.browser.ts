import { all, one, recall, remember } from "./dom.ts";
import { startNotes } from "./notes.ts";
import { startSearch } from "./search.ts";

function startThemeSwitch(): void {
  const { dataset } = document.documentElement;
  one("[data-theme-switch]")?.addEventListener("click", () => {
    const isDark =
      dataset.theme === "auto" ? matchMedia("(prefers-color-scheme: dark)").matches : dataset.theme === "dark";
    dataset.theme = isDark ? "light" : "dark";
    remember("theme", dataset.theme);
  });
}

function startMenu(): void {
  const button = one("[data-menu]");
  button?.addEventListener("click", () =>
    button.setAttribute("aria-expanded", String(document.body.classList.toggle("menu-open"))),
  );
  const [sidebar, current] = [one(".sidebar"), one(".tree [aria-current]")];
  if (sidebar && current && current.offsetTop > sidebar.clientHeight - 40)
    sidebar.scrollTop = current.offsetTop - sidebar.clientHeight / 2;
}

/** Marks the section being read in the list of contents. */
function followReading(): void {
  const entries = all<HTMLAnchorElement>(".contents a").map((link) => ({
    link,
    heading: document.getElementById(decodeURIComponent(link.hash.slice(1))),
  }));
  const mark = (): void => {
    const passed = entries.findLast(({ heading }) => heading && heading.getBoundingClientRect().top < 120);
    for (const entry of entries) entry.link.classList.toggle("reading", entry === passed);
  };
  if (entries.length > 0) addEventListener("scroll", mark, { passive: true });
}

function rememberAuthor(): void {
  for (const input of all<HTMLInputElement>("input[name=author]")) input.value ||= recall("author") ?? "";
  document.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLInputElement && target.name === "author") remember("author", target.value.trim());
  });
}

startThemeSwitch();
startMenu();
followReading();
rememberAuthor();
startSearch();
startNotes();
