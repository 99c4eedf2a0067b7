import type { ProjectTree } from "../project-tree.ts";

/** Words that only one licence's opening holds. The more specific come first. */
const SIGNS: [id: string, sign: RegExp][] = [
  ["AGPL-3.0", /^.{0,200}GNU AFFERO GENERAL PUBLIC LICENSE/i],
  ["LGPL-3.0", /^.{0,200}GNU LESSER GENERAL PUBLIC LICENSE Version 3/i],
  ["LGPL-2.1", /^.{0,200}GNU LESSER GENERAL PUBLIC LICENSE Version 2\.1/i],
  ["GPL-3.0", /^.{0,200}GNU GENERAL PUBLIC LICENSE Version 3/i],
  ["GPL-2.0", /^.{0,200}GNU GENERAL PUBLIC LICENSE Version 2/i],
  ["Apache-2.0", /^.{0,400}Apache License,? Version 2\.0/i],
  ["MPL-2.0", /^.{0,200}Mozilla Public License,? Version 2\.0/i],
  ["MIT", /^.{0,500}Permission is hereby granted, free of charge/i],
  ["ISC", /^.{0,400}Permission to use, copy, modify, and(?:\/or)? distribute this software.*provided that/i],
  ["BSD-3-Clause", /^.{0,400}Redistribution and use in source and binary forms.*endorse or promote/i],
  ["BSD-2-Clause", /^.{0,400}Redistribution and use in source and binary forms/i],
  ["Unlicense", /^This is free and unencumbered software/i],
];

/** A permissive licence with terms added is another licence. The GNU texts use such words themselves. */
const ADDED_TERMS =
  /Commons Clause|additional (?:conditions|terms|restrictions)[^.]{0,40}:|modified version of the|non-?commercial|\bcompete\b|substantial portions of the Software\.[^a-z]*(?!the (?:software|above))\b[a-z]/i;

/** The SPDX id of the licence file at the root, if it is one that we know. */
export function licenceOnFile(tree: ProjectTree): string | null {
  const [path] = tree.matching(/^(?:licen[cs]e|copying)(?:\.(?:md|txt|rst))?$/i);
  const text = tree
    .text(path ?? "")
    .slice(0, 4000)
    .replace(/\s+/g, " ")
    .trim();
  const id = SIGNS.find(([, sign]) => sign.test(text))?.[0] ?? null;
  return /^(?:MIT|ISC|BSD|Apache)/.test(id ?? "") && ADDED_TERMS.test(text) ? null : id;
}
