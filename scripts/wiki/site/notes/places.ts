import { unique } from "../../../core/collections.ts";
import type { SitePage } from "../content/page.ts";
import { addressesOf, pageAt, type Site } from "../content/site.ts";
import { noteKey, noteKeys } from "./names.ts";
import type { Note } from "./note.ts";

/** memex's name for `café` is `caf`. If that is a page too, the notes under it are that page's. */
export function keysOf(site: Site, page: SitePage): string[] {
  const others = noteKeys(addressesOf(site, page)).filter((key) => (pageAt(site, key) ?? page) === page);
  return unique([noteKey(page.address), ...others]);
}

/** Pages such as `a b` and `a-b` share a key. A note that names its page is shown there alone. */
export function belongsTo(site: Site, page: SitePage, note: Note, placeOf: (key: string) => string): boolean {
  const placeFor = ({ address }: SitePage): string => placeOf(noteKey(address));
  const named = pageAt(site, typeof note.page === "string" ? note.page : noteKey(page.address));
  return !named || named === page || placeFor(named) !== placeFor(page);
}
