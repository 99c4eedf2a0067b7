import { UserError } from "../../core/errors.ts";

/** A profile or a knowledge document goes only where there is none, or one of the same kind. */
export function refuseForeign(text: string | null, kind: string, file: string): void {
  if (text === null || text.trim() === "" || text.includes(`<!-- bearings:begin ${kind}-`)) return;
  throw new UserError(`exists, and "bearings ${kind}" did not write it`, {
    file,
    remedy: "Pass --output with another path",
  });
}
