import { recall } from "./dom.ts";

// Runs before the first paint, so that a reader's own theme does not flash in.
const theme = recall("theme");
if (theme) document.documentElement.dataset.theme = theme;
