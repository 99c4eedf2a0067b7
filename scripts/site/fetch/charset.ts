import { decodeAs, decodeText, formByBom } from "../../core/text.ts";

const META_BYTES = 1024;

/** The standard name of a charset label, by which `iso-8859-1` is `windows-1252`. Null for an unknown one. */
export function encodingNamed(label: string | undefined): string | null {
  try {
    return label ? new TextDecoder(label).encoding : null;
  } catch {
    return null;
  }
}

export function decodeNamed(bytes: Buffer, encoding: string): string {
  if (encoding === "utf-8" || encoding === "windows-1252") return decodeAs(bytes, { encoding, bom: false });
  return new TextDecoder(encoding).decode(bytes);
}

function metaEncoding(bytes: Buffer): string | null {
  const head = bytes.toString("latin1", 0, META_BYTES).replace(/<!--[\s\S]*?(?:-->|$)/g, "");
  for (const [tag] of head.matchAll(/<meta\s[^>]*/gi)) {
    const declaration = /http-equiv/i.test(tag) ? tag : tag.replace(/content\s*=\s*(?:"[^"]*"|'[^']*')/i, "");
    const encoding = encodingNamed(/charset\s*=\s*["']?\s*([\w:.-]+)/i.exec(declaration)?.[1]);
    // A tag that can be read as ASCII is not in UTF-16, whatever it says.
    if (encoding) return encoding.startsWith("utf-16") ? "utf-8" : encoding;
  }
  return null;
}

/** By byte-order mark, then the HTTP header, then `<meta>`, then what the bytes fit. */
export function decodeHtml(bytes: Buffer, contentType = ""): string {
  if (formByBom(bytes)) return decodeText(bytes).text;
  const encoding = encodingNamed(/charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType)?.[1]) ?? metaEncoding(bytes);
  return encoding ? decodeNamed(bytes, encoding) : decodeText(bytes).text;
}
