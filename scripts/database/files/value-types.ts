// The types that a value written as text could have. Each is one bit, so a column keeps those that all its values share.

export const FITS = {
  boolean: 1 << 0,
  /** Numbers with a decimal point: 1,234.5. */
  integer: 1 << 1,
  bigint: 1 << 2,
  numeric: 1 << 3,
  /** Numbers with a decimal comma: 1.234,5. */
  commaInteger: 1 << 4,
  commaBigint: 1 << 5,
  commaNumeric: 1 << 6,
  date: 1 << 7,
  timestamptz: 1 << 8,
  timestamp: 1 << 9,
  uuid: 1 << 10,
  jsonb: 1 << 11,
  email: 1 << 12,
} as const;

export const ANY_TYPE = (1 << 13) - 1;
export const POINT_NUMBER = FITS.integer | FITS.bigint | FITS.numeric;
export const COMMA_NUMBER = FITS.commaInteger | FITS.commaBigint | FITS.commaNumeric;
const TIMES = FITS.date | FITS.timestamptz | FITS.timestamp;
/** How far the comma's bits lie from the point's. */
export const COMMA_SHIFT = 3;

const SMALL_INTEGER = /^-?(?:0|[1-9]\d{0,8})$/;
const WITH_POINT =
  /^[-+\u2212]?(0|[1-9]\d*|[1-9]\d{0,2}(?:[, '’\u00a0\u202f]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|(?=\.))(\.\d+)?([eE][-+]?\d{1,3})?$/;
const WITH_COMMA = /^[-+\u2212]?(0|[1-9]\d*|[1-9]\d{0,2}(?:[. '’\u00a0\u202f]\d{3})+)(,\d+)?([eE][-+]?\d{1,3})?$/;
const IP_ADDRESS = /^\d+\.\d+\.\d+\.\d+$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const EMAIL = /^[^\s@,;<>]{1,64}@[^\s@,;<>.]+(?:\.[^\s@,;<>.]+)+$/;

const MONTH =
  "(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])(?:uary?|ruary?|ch|z|il|e|y|i|ust|t|tember|ober|ember)?\\.?";
const DAY = "(?:0?[1-9]|[12]\\d|3[01])";
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const YEAR_LAST = /^(\d\d?)(?:([-/]|\. ?)(\d\d?)\2(\d{4})|([-/])(\d\d?)\5(\d\d)|(?<=\d\d)\.(\d\d)\.(\d\d))(?!\d)/;
const NAMED_MONTH = new RegExp(
  `^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?:${DAY}(?:st|nd|rd|th|\\.)?[ /-]${MONTH},?[ /-]|${MONTH}[ -]${DAY}(?:st|nd|rd|th)?,?[ -])(?:\\d{4}|\\d\\d)(?!\\d)`,
  "i",
);
const TIME =
  /^(?:T|,? +)(?:[01]?\d|2[0-4]):[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)?(?:\s?[ap]\.?m\.?)?( ?(?:Z|UTC|GMT|[-+]\d\d(?::?\d\d)?))?$/i;

/** Of the types in `wanted`, those that the text fits. Types already ruled out are not tried. */
export function typesOf(text: string, wanted: number): number {
  if (SMALL_INTEGER.test(text)) return wanted & (POINT_NUMBER | COMMA_NUMBER);
  if (/^[０-９]/.test(text)) return typesOf(text.normalize("NFKC"), wanted);
  let fits = 0;
  if (wanted & POINT_NUMBER) fits |= numberTypes(WITH_POINT.exec(text));
  if (wanted & COMMA_NUMBER && !IP_ADDRESS.test(text)) fits |= numberTypes(WITH_COMMA.exec(text)) << COMMA_SHIFT;
  if (wanted & TIMES) fits |= timeTypes(text);
  if (wanted & FITS.boolean && /^(?:true|false|yes|no)$/i.test(text)) fits |= FITS.boolean;
  if (wanted & FITS.uuid && UUID.test(text)) fits |= FITS.uuid;
  if (wanted & FITS.email && EMAIL.test(text)) fits |= FITS.email;
  if (wanted & FITS.jsonb && isJson(text)) fits |= FITS.jsonb;
  return fits & wanted;
}

function numberTypes(match: RegExpExecArray | null): number {
  if (!match) return 0;
  const [text, whole = "", fraction, exponent] = match;
  if (fraction || exponent) return FITS.numeric;
  // A plus before many digits is a phone number.
  if (whole === "" || (text.startsWith("+") && whole.length > 7)) return 0;
  const digits = whole.replace(/\D/g, "");
  if (digits.length > 19) return FITS.numeric;
  const size = BigInt(digits) - (/^[-\u2212]/.test(text) ? 1n : 0n);
  return FITS.numeric | (size < 2n ** 63n ? FITS.bigint : 0) | (size < 2n ** 31n ? FITS.integer : 0);
}

function isDay(year: number, month: number, day: number): boolean {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = month === 2 ? (isLeap ? 29 : 28) : [4, 6, 9, 11].includes(month) ? 30 : 31;
  return month >= 1 && month <= 12 && day >= 1 && day <= days;
}

/** How much of the text's start is a date. Whether the day or the month comes first does not change the type. */
function dateLength(text: string): number {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return isDay(Number(iso[1]), Number(iso[3]), Number(iso[4])) ? iso[0].length : 0;
  const local = YEAR_LAST.exec(text);
  if (!local) return NAMED_MONTH.exec(text)?.[0].length ?? 0;
  const [first = 0, second = 0, year = 0] = local[0].split(/\D+/).map(Number);
  return isDay(year, first, second) || isDay(year, second, first) ? local[0].length : 0;
}

function timeTypes(text: string): number {
  const length = dateLength(text);
  if (length === 0) return 0;
  if (length === text.length) return FITS.date | FITS.timestamp;
  const time = TIME.exec(text.slice(length));
  return time ? FITS.timestamp | (time[1] ? FITS.timestamptz : 0) : 0;
}

function isJson(text: string): boolean {
  if (!text.startsWith("{") && !text.startsWith("[")) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

const ORDER = ["boolean", "integer", "bigint", "numeric", "date", "timestamptz", "timestamp", "uuid", "jsonb"] as const;

/** The first type that fits, with numbers read by the decimal point. */
export const firstType = (fits: number): string => ORDER.find((type) => fits & FITS[type]) ?? "text";
