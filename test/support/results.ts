import { openRepository } from "../../scripts/verify/repository/repository.ts";
import { verify } from "../../scripts/verify/verify.ts";

/** Runs `verify` in this process. */
export async function verifyProject(root, options = {}) {
  return verify(await openRepository(root), options);
}

/** A document's text with each of our blocks cut out. */
export const outsideBlocks = (text) =>
  text.replace(/<!-- bearings:begin (\S+) -->[\s\S]*?<!-- bearings:end \1 -->/g, "");

/** Whether every character of `part` stands in `whole`, in order. */
export function survivesIn(part, whole) {
  let at = 0;
  for (let index = 0; index < whole.length && at < part.length; index++) if (whole[index] === part[at]) at++;
  return at === part.length;
}
