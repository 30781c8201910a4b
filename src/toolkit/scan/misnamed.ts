// Pairs a key that is read but undeclared with an unused one of nearly the same name.
import path from "node:path";
import { isWithin } from "../../core/support/paths";
import { editDistance } from "../../core/support/suggest";
import { TOOLS } from "../../integrations/tools/all-tools";
import type { ScannedVariable } from "./scan-types";

export interface MisnamedKey {
  undeclared: ScannedVariable;
  unused: ScannedVariable;
}

const BROWSER_PREFIXES = TOOLS.flatMap(({ browserPrefixes = [] }) => browserPrefixes);
/** So many keys have these words that sharing them shows nothing. */
const COMMON_WORDS = new Set(
  "ACCESS API APP AUTH BASE BUCKET CALLBACK CLIENT DOMAIN ENABLED ENDPOINT HOST ID KEY NAME PASS PASSWORD PORT PRIVATE PROJECT PUBLIC REDIRECT REGION SECRET TOKEN URI URL USER USERNAME WEBHOOK".split(
    " ",
  ),
);

/** An unused key that resembles several undeclared ones equally is paired with none. */
export function misnamedKeys(variables: ScannedVariable[]): MisnamedKey[] {
  const allUndeclared = variables.filter(({ status }) => status === "undeclared");
  const candidates = variables
    .filter(({ status }) => status === "unused")
    .map((unused) =>
      allUndeclared.filter((one) => sharesExample(one, unused)).map((undeclared) => ({ undeclared, unused })),
    );
  const swaps = candidates.flat().filter(hasOtherFirstWord);
  // One such pair may be two services that have the same setting. Several are a service that was renamed.
  const isRenamedFamily = (pair: MisnamedKey): boolean =>
    swaps.includes(pair) &&
    swaps.some((other) => other.unused.name !== pair.unused.name && firstWordsOf(other) === firstWordsOf(pair));
  return candidates.flatMap((pairs) => {
    for (const isAlike of [isRespelled, hasOneMoreWord, isRenamedFamily]) {
      const alike = pairs.filter(isAlike);
      if (alike.length)
        return new Set(alike.map(({ undeclared }) => undeclared.name)).size === 1 ? alike.slice(0, 1) : [];
    }
    return [];
  });
}

function sharesExample(
  { package: reader, uses }: ScannedVariable,
  { package: owner, declaredAt }: ScannedVariable,
): boolean {
  return reader === owner || uses.some(({ file }) => declaredAt && isWithin(path.dirname(declaredAt.file), file));
}

/** Without a prefix such as `NEXT_PUBLIC_`. */
function wordsOf({ name }: ScannedVariable): string[] {
  const prefix = BROWSER_PREFIXES.find((one) => name.startsWith(one)) ?? "";
  return name.slice(prefix.length).toUpperCase().split("_");
}

const isDistinctive = (words: string[]): boolean => words.some((word) => !COMMON_WORDS.has(word));

/** They differ only in such a prefix, in case, in underscores, or by one slip. A digit or a letter of an acronym is no slip. */
function isRespelled({ undeclared, unused }: MisnamedKey): boolean {
  const [read, declared] = [wordsOf(undeclared), wordsOf(unused)];
  if (read.join("") === declared.join("")) return true;
  const differing = read.flatMap((word, at) => (word === declared[at] ? [] : [[word, declared[at] ?? ""] as const]));
  const [words, others] = differing;
  if (read.length !== declared.length || !words || others) return false;
  return words.every((word) => /^(?:[A-Z]{4,}|UR[IL])$/.test(word)) && editDistance(...words, 1) === 1;
}

/** As in PATREON_ID and PATREON_CLIENT_ID. A word at either end names another thing, as in TEST_DATABASE_URL. */
function hasOneMoreWord({ undeclared, unused }: MisnamedKey): boolean {
  const [shorter = [], longer = []] = [wordsOf(undeclared), wordsOf(unused)].sort(
    (one, other) => one.length - other.length,
  );
  const isExtra = (at: number): boolean =>
    at > 0 && at < shorter.length && longer.toSpliced(at, 1).join() === shorter.join();
  return isDistinctive(shorter) && longer.some((_, at) => isExtra(at));
}

function hasOtherFirstWord({ undeclared, unused }: MisnamedKey): boolean {
  const rest = wordsOf(unused).slice(1);
  return isDistinctive(rest) && rest.join() === wordsOf(undeclared).slice(1).join();
}

const firstWordsOf = ({ undeclared, unused }: MisnamedKey): string => `${wordsOf(undeclared)[0]} ${wordsOf(unused)[0]}`;
