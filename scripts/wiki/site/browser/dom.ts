import type { LinkStyle } from "../addresses.ts";
import { DATA_EVENT, dataPath } from "../export-data.ts";

export const linkStyle: LinkStyle = {
  root: document.documentElement.dataset.root ?? "/",
  isExport: document.documentElement.hasAttribute("data-export"),
};

export const one = <Found extends Element = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): Found | null => within.querySelector<Found>(selector);

export const all = <Found extends Element = HTMLElement>(selector: string, within: ParentNode = document): Found[] => [
  ...within.querySelectorAll<Found>(selector),
];

export const closest = (target: EventTarget | null, selector: string): HTMLElement | null =>
  target instanceof Element ? target.closest<HTMLElement>(selector) : null;

/** A browser may refuse storage, and then a choice lasts for one page. */
export function recall(key: string): string | null {
  try {
    return localStorage.getItem(`bearings-${key}`);
  } catch {
    return null;
  }
}

export function remember(key: string, value: string): void {
  try {
    localStorage.setItem(`bearings-${key}`, value);
  } catch {
    // See `recall`.
  }
}

const loaded = new Map<string, Promise<unknown>>();

/** One of an export's data files. */
export function loadData<Value>(name: string): Promise<Value> {
  const data =
    loaded.get(name) ??
    new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: linkStyle.root + dataPath(name) });
      script.addEventListener(DATA_EVENT, (event) => resolve((event as CustomEvent).detail));
      script.addEventListener("error", () => reject(new Error(`${dataPath(name)} did not load.`)));
      document.head.append(script);
    });
  loaded.set(name, data);
  return data as Promise<Value>;
}

/** A page of the site as the server has it now. */
export async function fetchDocument(url: string): Promise<Document> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`The site answered ${response.status}.`);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}
