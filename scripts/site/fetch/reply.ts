export interface Reply {
  /** Null if no response came. */
  status: number | null;
  /** By lower-case name. */
  headers: Partial<Record<string, string[]>>;
  /** Null if it was not read. Beside an `error`, the part that arrived. */
  body: Buffer | null;
  /** The body went on past the limit. */
  isCut: boolean;
  error: string | null;
  /** In a build folder, the file that answered. */
  file?: string;
}

export interface BodyWanted {
  maxBytes: number;
  htmlOnly?: boolean;
}

/** Where pages come from: the network, or a build folder. */
export interface Transport {
  get(url: string, wanted: BodyWanted): Promise<Reply>;
}

export function emptyReply(status: number | null, error: string | null = null): Reply {
  return { status, headers: {}, body: null, isCut: false, error };
}

export function redirectLocation({ status, headers }: Reply): string | undefined {
  return [301, 302, 303, 307, 308].includes(status ?? 0) ? headers.location?.[0] : undefined;
}

export function isHtmlType(type: string): boolean {
  return /^\s*(?:text\/html|application\/xhtml\+xml)\b/i.test(type);
}

/** By the declared type, and by the first tag where the server declared none. */
export function isHtmlReply({ headers, body }: Reply): boolean {
  const type = headers["content-type"]?.[0];
  if (type) return isHtmlType(type);
  return /<(?:!doctype html|html|head|title|body)[\s>]/i.test(body?.toString("latin1", 0, 1024) ?? "");
}

export function describeFailure({ status, error }: Pick<Reply, "status" | "error">): string {
  return error ?? `HTTP ${status}`;
}
