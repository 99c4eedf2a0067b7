// UTF-8 with a few bytes from another encoding, as a paste leaves. Each such byte is read as a lone
// surrogate, which no valid text holds, so that it can be saved again as it was.

const SURROGATE_BASE = 0xdc00;
/** On bytes read as Latin-1: one valid multi-byte character, else one stray byte. */
const HIGH_BYTES =
  /([\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})|[\x80-\xff]/g;

/** Text in a code page forms a valid character only by rare chance. */
export function isMostlyUtf8(bytes: Buffer): boolean {
  let lead = 0;
  for (const [, character] of bytes.toString("latin1").matchAll(HIGH_BYTES)) lead += character ? 1 : -1;
  return lead >= 0;
}

export function decodeWithStrays(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(HIGH_BYTES, (found, character) =>
      character ? Buffer.from(found, "latin1").toString() : String.fromCharCode(SURROGATE_BASE + found.charCodeAt(0)),
    );
}

export function encodeWithStrays(text: string): Buffer {
  const parts = text.split(/([\udc80-\udcff])/u);
  return Buffer.concat(
    parts.map((part, at) => (at % 2 === 1 ? Buffer.of(part.charCodeAt(0) - SURROGATE_BASE) : Buffer.from(part))),
  );
}
