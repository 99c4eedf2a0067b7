const QUIET_MS = 2000;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

export interface Progress {
  update(done: number, total?: number): void;
  finish(): void;
}

/** A counter on stderr that appears after two seconds, and only on a terminal. */
export function startProgress(label: string): Progress {
  let nextDraw = Date.now() + QUIET_MS;
  let drawn = false;
  return {
    update(done, total) {
      if (!process.stderr.isTTY || Date.now() < nextDraw) return;
      nextDraw = Date.now() + REDRAW_MS;
      drawn = true;
      process.stderr.write(`${CLEAR_LINE}${label} ${done}${total === undefined ? "" : `/${total}`}`);
    },
    finish() {
      if (drawn) process.stderr.write(CLEAR_LINE);
    },
  };
}
