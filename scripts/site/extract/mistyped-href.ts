const IN_PUNCTUATION = /^[("'“”‘’<[\\]+(https?:\/\/\S+?)[)"'“”‘’>\]\\]?$/i;
/** A country's domain looks like a file's extension, so it needs a second dot and a path. */
const BARE_HOST =
  /^(?:www\.[\w.-]+|(?:[\w-]+\.)+(?:com|org|net|edu|gov|io|dev))(?:[/?#]|$)|^(?:[a-z][\w-]*\.){2,}[a-z]{2}\//i;
const BARE_EMAIL = /^[\w.+-]+@(?!\dx\.)[\w-]+(?:\.[\w-]+)+$/;

/** The outside address that an href was meant to be, where a browser reads it as a path on the site. */
export function meantAddress(href: string): string | undefined {
  const written = href.trim();
  if (BARE_HOST.test(written)) return `https://${written}`;
  return BARE_EMAIL.test(written) ? `mailto:${written}` : IN_PUNCTUATION.exec(written)?.[1];
}
