import { SITE_LIMITS } from "../../core/limits/site.ts";
import { detached } from "../../core/text.ts";
import type { Passage } from "./facts.ts";
import { wordCount } from "./words.ts";

/** Collects text block by block. A page fills two: one for `<main>`, and one for the rest, used if it has no `<main>`. */
export class MainText {
  readonly passages: Passage[] = [];
  words = 0;
  heading: string | null = null;
  private room: number;
  private text = "";
  private endsInSpace = true;
  private taken: number[] = [];
  private isProse = false;

  constructor(keepsPassages: boolean) {
    this.room = keepsPassages ? SITE_LIMITS.proseCharacters : 0;
  }

  get isAtBlockStart(): boolean {
    return this.text === "";
  }

  /** `isFree` text lies outside links, headings and code, so it could become a link. */
  add(raw: string, isFree: boolean): void {
    if (this.room <= 0) {
      // Counting words needs no tidy spacing.
      this.text += this.text === "" ? raw.trimStart() : raw;
      return;
    }
    let piece = raw.replace(/\s{2,}|[^\S ]/g, " ");
    if (this.endsInSpace && piece.startsWith(" ")) piece = piece.slice(1);
    if (piece === "") return;
    if (isFree) this.isProse = true;
    else this.taken.push(this.text.length, this.text.length + piece.length);
    this.text += piece;
    this.endsInSpace = piece.endsWith(" ");
  }

  endBlock(): void {
    if (this.text === "") return;
    this.words += wordCount(this.text);
    if (this.isProse && this.room > 0) {
      const text = detached(this.text.slice(0, this.room).trimEnd());
      this.passages.push({ text, heading: this.heading, taken: this.taken });
      this.room -= this.text.length;
    }
    this.text = "";
    this.endsInSpace = true;
    this.isProse = false;
    if (this.room > 0) this.taken = [];
  }
}
