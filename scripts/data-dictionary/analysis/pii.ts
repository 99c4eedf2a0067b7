import { singularOf, wordsOf } from "../../core/inflect.ts";
import type { Column } from "../../database/model.ts";
import type { Pii } from "../types.ts";
import { familyOf } from "./column-types.ts";

interface Kind extends Pii {
  phrases: string;
  advice: string;
}

/** Between matches of equal length, the earlier kind wins: `email_address` is an e-mail address. */
export const PII_KINDS: Kind[] = [
  {
    type: "credential",
    sensitivity: "critical",
    phrases:
      "password passwd passphrase passcode access_code recovery_code secret api_key apikey access_token refresh_token private_key",
    advice: "Hash or encrypt it, and never expose it.",
  },
  {
    type: "government_id",
    sensitivity: "critical",
    phrases: "ssn social_security tax_file_number tfn passport",
    advice: "Encrypt it, and restrict who can read it.",
  },
  {
    type: "financial",
    sensitivity: "critical",
    phrases: "credit_card card_number pan iban",
    advice: "Store a token from your payment provider instead: card data brings the database into PCI scope.",
  },
  {
    type: "health_id",
    sensitivity: "critical",
    phrases: "medicare",
    advice: "Encrypt it, and restrict who can read it.",
  },
  {
    type: "birth_date",
    sensitivity: "high",
    phrases: "date_of_birth dob birth_date birthdate birthday",
    advice: "Encrypt it, and restrict who can read it.",
  },
  {
    type: "email",
    sensitivity: "medium",
    phrases: "email e_mail",
    advice: "Mask it outside production, and audit access.",
  },
  {
    type: "phone",
    sensitivity: "medium",
    phrases: "phone mobile tel telephone",
    advice: "Mask it outside production.",
  },
  {
    type: "name",
    sensitivity: "medium",
    phrases: "first_name last_name full_name firstname lastname fullname surname",
    advice: "Audit access.",
  },
  {
    type: "address",
    sensitivity: "medium",
    phrases: "address street city postcode postal_code zip zipcode suburb",
    advice:
      "Encrypt it at rest, for which an encrypted disk will do. A city or postcode alone seldom identifies anyone.",
  },
  {
    type: "technical",
    sensitivity: "low",
    phrases: "ip ip_address ip_addr mac_address user_agent",
    advice: "Set a limit on how long it is kept.",
  },
  {
    type: "image",
    sensitivity: "low",
    phrases: "avatar profile_image photo",
    advice: "Set a limit on how long it is kept.",
  },
  { type: "business_id", sensitivity: "low", phrases: "abn acn", advice: "Audit access." },
];

const PHRASES = PII_KINDS.flatMap((kind) =>
  kind.phrases.split(" ").map((phrase) => ({ kind, text: `_${phrase}_`, length: phrase.split("_").length })),
).sort((a, b) => b.length - a.length);
const ABOUT_A_VALUE = new Set(
  "count at type status enabled version settings policy algorithm template attempts iterations length size color".split(
    " ",
  ),
);
/** A date in a column of another kind says when something happened, as in `email_verified`. */
const KINDS_WITH_DATES = new Set(["birth_date", "government_id", "financial", "health_id"]);
const HAS_OTHER_MEANING = new Set(["_zip_", "_pan_", "_mobile_"]);
/** These name a person only in a table of people: elsewhere a `username` may be a service's. */
const PERSONAL_NAME = /^_(?:(?:user|nick|display|screen)_?)?name_$/;
const PEOPLE = new Set(
  "user profile customer person member employee staff contact client patient student teacher author actor guest subscriber candidate applicant driver passenger".split(
    " ",
  ),
);

export const isAboutPeople = (tableName: string): boolean => PEOPLE.has(singularOf(wordsOf(tableName).at(-1) ?? ""));

export const adviceFor = ({ type }: Pii): string => PII_KINDS.find((kind) => kind.type === type)?.advice ?? "";

/**
 * For a number, or a word with another meaning, the name must end with the phrase:
 * `zip` and `phone_no`, but not `email_quota` or `zip_sha256`.
 */
function canHold(column: Column, joined: string, { kind, text }: { kind: Kind; text: string }): boolean {
  const family = familyOf(column);
  if (family === "date" || family === "time" || family === "timestamp") return KINDS_WITH_DATES.has(kind.type);
  if (family !== "integer" && family !== "number" && !HAS_OTHER_MEANING.has(text)) return true;
  const rest = joined.slice(joined.lastIndexOf(text) + text.length);
  return /^(?:(?:number|num|no|nr|code|last|four|digits|home|work|day|month|year|hash|encrypted|masked|v|\d+)_)*$/.test(
    rest,
  );
}

/** `isKey` says that the column points at another table: `address_id` holds no address. */
export function piiOf(tableName: string, column: Column, isKey = false): Pii | null {
  const words = wordsOf(column.name);
  const joined = `_${words.join("_")}_`;
  const last = words.at(-1) ?? "";
  const ofType = (type: string): Kind | undefined => PII_KINDS.find((kind) => kind.type === type);
  let kind = column.holdsEmails ? ofType("email") : undefined;
  if (!kind && !ABOUT_A_VALUE.has(last) && !(isKey && last === "id") && familyOf(column) !== "boolean") {
    kind =
      PERSONAL_NAME.test(joined) && isAboutPeople(tableName)
        ? ofType("name")
        : PHRASES.find((phrase) => joined.includes(phrase.text) && canHold(column, joined, phrase))?.kind;
  }
  if (kind?.type === "address" && last === "address" && wordsOf(tableName).includes("email")) kind = ofType("email");
  return kind ? { type: kind.type, sensitivity: kind.sensitivity } : null;
}
