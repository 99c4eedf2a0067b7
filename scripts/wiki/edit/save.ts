import { UserError } from "../../core/errors.ts";
import { pathInside } from "../../core/paths.ts";
import { decodeText } from "../../core/text.ts";
import { encodeLike, writableMode, writeAtomic } from "../../core/write.ts";
import { leavesFolder } from "../config.ts";
import { placementFaults } from "../guards/placement.ts";
import { isMachinery } from "../layout.ts";
import { isOwnFile } from "../pages.ts";
import { markChanged } from "../search/overlay.ts";
import { hasFile, inProject, onDisk, type Wiki } from "../wiki.ts";

export interface Rewrite {
  path: string;
  text: string;
  /** Where the file lies until `beforeWriting` has moved it. */
  movedFrom?: string;
}

/** Checks every file before it changes the first, so that a read-only or undecodable one leaves all as they were. */
export function saveAll(wiki: Wiki, rewrites: readonly Rewrite[], beforeWriting: () => void = () => {}): void {
  const ready = rewrites.map(({ path, text, movedFrom = path }) => {
    const shownAs = inProject(wiki, movedFrom);
    const present =
      movedFrom.startsWith("..") || isOwnFile(wiki, movedFrom)
        ? onDisk(wiki, movedFrom)
        : pathInside(wiki.root, movedFrom);
    writableMode(present, shownAs);
    const bytes = encodeLike(present, text, shownAs);
    if (decodeText(bytes).text === text) return { path, bytes };
    throw new UserError("is in an encoding that cannot hold its new text", {
      file: shownAs,
      remedy: "Save it as UTF-8 and run again",
    });
  });
  beforeWriting();
  for (const { path, bytes } of ready) writeAtomic(onDisk(wiki, path), bytes, inProject(wiki, path));
  markChanged(
    wiki,
    rewrites.map(({ path }) => path).filter((path) => !path.startsWith("..") && !isMachinery(path)),
  );
}

/** Our own commands obey the placement guards too. `alongside` are other files that arrive with this one. */
export function checkNewPlace(wiki: Wiki, path: string, alongside: readonly string[] = []): void {
  if (!path || leavesFolder(path) || isMachinery(path)) {
    throw new UserError("is not a place for a page", { file: path, remedy: `Choose one inside ${wiki.config.root}/` });
  }
  pathInside(wiki.root, path);
  const fault = placementFaults(wiki, path).find(
    ({ rule, place }) =>
      wiki.config.guards[rule] !== "warn" && !(rule === "readme-first" && alongside.includes(`${place}/README.md`)),
  );
  if (fault) throw new UserError(`[wiki:${fault.rule}] ${fault.message} ${fault.fix}`);
  if (hasFile(wiki, path)) {
    throw new UserError("already exists", {
      file: inProject(wiki, path),
      remedy: "Edit that page, or choose another name",
    });
  }
}
