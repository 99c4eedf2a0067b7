import { listed } from "../../core/wording.ts";
import { ANY_TYPE, COMMA_NUMBER, COMMA_SHIFT, firstType, POINT_NUMBER } from "./value-types.ts";

/** What a column's cells have in common. */
export interface Profile {
  name: string;
  fits: number;
  filled: number;
  /** The first line on which a placeholder such as `n/a` stands for a value. */
  placeholderLine?: number;
}

/** `1.234` is a fraction or a thousand. The file's other columns tell which; failing that its delimiter, with a warning. */
export function chooseTypes(
  profiles: readonly Profile[],
  delimiter: string,
  warn: (message: string) => void,
): (profile: Profile) => string {
  const byPoint = ({ fits }: Profile): string => firstType(fits);
  const byComma = ({ fits }: Profile): string =>
    firstType((fits & ~POINT_NUMBER) | ((fits & COMMA_NUMBER) >> COMMA_SHIFT));
  const filled = profiles.filter(({ fits }) => fits !== ANY_TYPE);
  const showsPoint = filled.some(({ fits }) => fits & POINT_NUMBER && !(fits & COMMA_NUMBER));
  const showsComma = filled.some(({ fits }) => fits & COMMA_NUMBER && !(fits & POINT_NUMBER));
  const usesComma = showsPoint === showsComma ? delimiter === ";" : showsComma;
  const typeOf = (profile: Profile): string => {
    if (profile.fits === ANY_TYPE) return "text";
    return profile.fits & COMMA_NUMBER && (usesComma || !(profile.fits & POINT_NUMBER))
      ? byComma(profile)
      : byPoint(profile);
  };
  const isPlainFraction = (profile: Profile): boolean => !usesComma && byPoint(profile) === "numeric";
  const unsure = filled.filter(
    (profile) =>
      profile.fits & POINT_NUMBER &&
      profile.fits & COMMA_NUMBER &&
      byPoint(profile) !== byComma(profile) &&
      !isPlainFraction(profile),
  );
  if (unsure.length > 0 && showsPoint === showsComma) {
    const names = listed(
      unsure.map(({ name }) => name),
      5,
    );
    warn(
      `The numbers in ${names} are ambiguous: the mark before their last three digits may group thousands or start a fraction. They were read with a decimal ${usesComma ? "comma" : "point"}. Save them without thousands separators to be sure`,
    );
  }
  return typeOf;
}
