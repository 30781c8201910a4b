// Which findings a text report shows in full, and in what order.

import { remember } from "../../core/support/memo";
import type { CheckProblem } from "../../toolkit/check/check";
import type { Rule } from "../../toolkit/check/rule";
import { RULES } from "../../toolkit/check/rule-list";

const CONCERNS = new Map(RULES.map(({ code, concerns }: Rule) => [code, concerns]));
/** The findings get this many lines, which leaves room on two small screens for the table and the counts. */
const LINES = 30;
/** In a long report, more of one kind than this tell nothing new. */
const MOST_OF_A_KIND = 3;

/** Errors come before warnings. Among each, secrets come first and matters of tidiness last. */
function rankOf({ severity, code }: CheckProblem): number {
  const concern = CONCERNS.get(code);
  return (severity === "error" ? 0 : 3) + (concern === "secrets" ? 0 : concern === "tidiness" ? 2 : 1);
}

/** `rest` has one list for each code and severity. */
export function selectFindings(
  problems: CheckProblem[],
  linesOf: (found: CheckProblem) => number,
): { shown: CheckProblem[]; rest: CheckProblem[][] } {
  const ordered = problems.toSorted((one, other) => rankOf(one) - rankOf(other));
  if (ordered.reduce((sum, found) => sum + linesOf(found), 0) <= LINES) return { shown: ordered, rest: [] };
  const kinds = new Map<string, CheckProblem[]>();
  for (const found of ordered) remember(kinds, `${found.severity} ${found.code}`, () => []).push(found);
  // One of each kind goes first, so that a flood of one kind does not hide another.
  const firsts = [...kinds.values()].flatMap((kind) => kind.slice(0, 1));
  const seconds = [...kinds.values()].flatMap((kind) => kind.slice(1, MOST_OF_A_KIND));
  const shown = new Set<CheckProblem>();
  let room = LINES - kinds.size;
  for (const found of [...firsts, ...seconds]) {
    room -= linesOf(found);
    if (room >= 0 || !shown.size) shown.add(found);
  }
  const rest = [...kinds.values()].map((kind) => kind.filter((found) => !shown.has(found)));
  return { shown: ordered.filter((found) => shown.has(found)), rest: rest.filter(({ length }) => length) };
}
