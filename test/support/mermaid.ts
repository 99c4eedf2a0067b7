import { JSDOM } from "jsdom";

/** Parses in Mermaid 10.9 and 11, and returns version 11's model of the diagram. */
export async function parseMermaid(source) {
  if (!globalThis.window) {
    const { window } = new JSDOM("<!doctype html><body></body>");
    Object.assign(globalThis, { window, document: window.document });
  }
  const [{ default: current }, { default: older }] = await Promise.all([import("mermaid"), import("mermaid10")]);
  await older.parse(source);
  await current.parse(source);
  return (await current.mermaidAPI.getDiagramFromText(source)).db;
}

export function mermaidFences(markdown) {
  return [...markdown.matchAll(/^```mermaid\r?\n([\s\S]*?)^```/gm)].map((match) => match[1]);
}
