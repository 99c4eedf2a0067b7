import {
  concatenate,
  constant,
  fieldOf,
  type Maybe,
  partTaint,
  positional,
  scalarOf,
  stringOf,
  tainted,
  unknown,
  type Value,
} from "./values.ts";

/** A format string with its values in place. A numeric place holds only a number. */
export function fillTemplate(template: Value, args: readonly Value[], place: RegExp): Value {
  const pieces = (stringOf(template) ?? "").split(new RegExp(`(${place.source})`));
  const pending = positional(args);
  return concatenate(
    pieces.map((piece, at) => {
      if (at % 2 === 0) return constant(piece);
      const value = fieldOf(args.at(-1), /\w{2,}/.exec(piece)?.[0] ?? "") ?? pending.shift() ?? unknown();
      return /^%\d*[df]$/.test(piece) && value.taint ? tainted(value, { ...value.taint, isNumber: true }) : value;
    }),
  );
}

const UNCHANGED =
  /^(?:trim|strip|squish|freeze|dup|to_s|to_sym|to_string|to_owned|toString|as_str|into|stripIndent|strip_heredoc|html_safe|clone)$/;

/** A method of a string that is known, or known in part. */
export function callOnString(receiver: Value, name: string, args: Value[]): Maybe {
  if (UNCHANGED.test(name)) return receiver;
  if (name === "concat") return concatenate([receiver, ...args]);
  const [text, other] = [stringOf(receiver), stringOf(args[0])];
  if (text !== undefined && /^format(?:ted)?$/.test(name)) return fillTemplate(receiver, args, /\{\w*\}|%[sd]/);
  if (name === "join" && args[0]?.kind === "list") return joined(args[0].items, receiver);
  const isSoft = receiver.kind === "constant" && receiver.isSoft;
  const known = (value: string | boolean): Value => ({ kind: "constant", value, isSoft });
  if (text !== undefined && !receiver.taint) {
    if (/^(?:toUpperCase|upper|upcase)$/.test(name)) return known(text.toUpperCase());
    if (/^(?:toLowerCase|lower|downcase)$/.test(name)) return known(text.toLowerCase());
    if (other !== undefined && /^start(?:sWith|swith|_with\?|s_with)$/.test(name)) return known(text.startsWith(other));
    if (other !== undefined && /^end(?:sWith|swith|_with\?|s_with)$/.test(name)) return known(text.endsWith(other));
    if (other !== undefined && /^(?:includes|contains|include\?)$/.test(name)) return known(text.includes(other));
    if (other !== undefined && /^[rl]strip$/.test(name)) return receiver;
    if (other !== undefined && name === "equals") return known(text === other);
    if (other !== undefined && /^replace(?:All)?$/.test(name) && args[1])
      return concatenate(
        text.split(other).flatMap((part, at) => (at > 0 ? [args[1] ?? unknown(), constant(part)] : [constant(part)])),
      );
  }
  if (scalarOf(receiver) === null) return undefined;
  return { ...unknown(name, partTaint(receiver.taint ?? args.find(({ taint }) => taint)?.taint)), path: "string" };
}

export function joined(items: readonly Value[], separator: Value): Value {
  return concatenate(items.flatMap((item, at) => (at > 0 ? [separator, item] : [item])));
}
