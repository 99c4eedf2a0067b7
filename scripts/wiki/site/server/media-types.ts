import { extensionOf } from "../../../core/paths.ts";

const TYPES: Record<string, string> = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
  ".avif": "image/avif",
  ".bmp": "image/bmp",
  ".ico": "image/x-icon",
  ".svg": "image/svg+xml",
  ".pdf": "application/pdf",
  ".mp3": "audio/mpeg",
  ".wav": "audio/wav",
  ".mp4": "video/mp4",
  ".webm": "video/webm",
  ".json": "application/json",
  ".html": "text/html; charset=utf-8",
  ".htm": "text/html; charset=utf-8",
};

const OWN_TYPES: Record<string, string> = {
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
};

const TEXT =
  /^(?:|\.(?:md|mdx|txt|csv|tsv|log|ya?ml|toml|ini|xml|jsonl|sql|sh|py|rb|go|rs|java|cs|php|css|[cm]?[jt]sx?|[ch]))$/;

/** A user's script or stylesheet is plain text, so that `script-src 'self'` can never come to mean it. */
export function mediaType(file: string): string {
  const extension = extensionOf(file);
  return TYPES[extension] ?? (TEXT.test(extension) ? "text/plain; charset=utf-8" : "application/octet-stream");
}

export const ownMediaType = (file: string): string => OWN_TYPES[extensionOf(file)] ?? mediaType(file);
