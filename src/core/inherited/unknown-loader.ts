// The copies of a loader that leaves no sign of itself, such as the dotenv inside drizzle-kit, Prisma and Payload.
//
// A loader sets every key of the file that it reads, so only a file whose keys are all in the environment can have been
// read. A variable that is a reading of that file's line may still have been typed, as in `PW=k9 node app.js`. So it
// counts as a copy only if two of these hold, and otherwise it wins and the user is told:
// - It is a misreading: unresolved, cut at a `$`, or built from a copy.
// - Other evidence shows a loader: a second such variable, or a reference that was left as written.
// - It was set after this process started, which only Linux tells.
// People and CI often type a blank, or a reference's fallback. For those, a second variable must itself be a copy.
import fs from "node:fs";
import type { EnvFile } from "../resolve/env-file";
import type { Settings } from "../resolve/options/settings";
import type { Candidate } from "../resolve/rank";
import { unloadedFiles } from "../resolve/unloaded-files";
import { STORE_SCHEME } from "../secrets/store-references";
import { abridged } from "../support/abridge";
import { expandsIn } from "../syntax/quote";
import { parseTemplate, type Reference, referencesIn, unescapeDollars } from "../syntax/template";
import { BUN_REFERENCES, type Dialect, DOTENV_EXPAND_REFERENCES } from "./known-loaders";
import { STORES_MARKER } from "./markers";
import { type FileLine, isReadingOf, type LinesByKey, lastingLines, linesByKey, textOf } from "./readings";

const KEEPING: Dialect[] = [{}, { references: DOTENV_EXPAND_REFERENCES, keepsUnsetReferences: true }];
const DROPPING: Dialect[] = [{ references: DOTENV_EXPAND_REFERENCES }, { references: BUN_REFERENCES }];

const MOST_KEYS_NAMED = 3;

/** `isUnaccounted` tells the variables that nobody is known to have set. */
export function copiesOfUnknownLoader(
  isUnaccounted: (key: string) => boolean,
  loaded: EnvFile[],
  candidates: Candidate[],
  settings: Settings,
): { keys: Set<string>; doubt?: string } {
  const { shell } = settings;
  const ours = linesByKey(loaded);
  const keys = new Set<string>();
  // A value that is our own line's plain text changes nothing, whoever set it.
  const changesResult = (key: string): boolean => {
    const text = textOf(ours.get(key) as FileLine);
    return text !== shell(key) || text.includes("$") || STORE_SCHEME.test(text);
  };
  if (![...ours.keys()].some((key) => isUnaccounted(key) && changesResult(key))) return { keys };

  // Where `path` names other files, a loader that the user also runs has files of its own.
  const skipped = candidates.filter(({ status }) => status !== "replaced");
  const files = [...loaded, ...unloadedFiles(skipped, settings)];
  // Nobody types a reference to a secret store, or a value built from one, just as a file has it.
  const holdsReference = (key: string): boolean =>
    ours.has(key) && isUnaccounted(key) && STORE_SCHEME.test(shell(key) ?? "");
  if (settings.secretStores?.length || shell(STORES_MARKER))
    for (const key of readingsIn(files, holdsReference, settings).keys()) keys.add(key);

  const complete = files.filter((file) => lastingLines(file).every(({ key }) => shell(key) !== undefined));
  const readings = readingsIn(complete, isUnaccounted, settings);
  const isShown = readings.size > 1 || [...readings.values()].some((line) => isLeftAsWritten(line, settings));
  const isWrong = ({ name }: Reference): boolean => keys.has(name) || (shell(name) === undefined && ours.has(name));
  const isMisread = (line: FileLine): boolean => isMisreading(line, settings, isWrong);
  const isCopy = (key: string, line: FileLine): boolean => {
    if (!isMisread(line)) return isShown && isSetSinceStart(key, settings);
    const isOftenTyped = !shell(key) || !isMisreading(line, settings, (one) => !one.operator && isWrong(one));
    return (isOftenTyped ? keys.size > 0 : isShown) || isSetSinceStart(key, settings);
  };
  const hidesStrongerLine = (key: string, line: FileLine): boolean => {
    const strongest = textOf(ours.get(key) as FileLine);
    return strongest !== textOf(line) && strongest !== shell(key);
  };
  const undecided = (): [string, FileLine][] =>
    [...readings].filter(
      ([key, line]) => ours.has(key) && !keys.has(key) && (isMisread(line) || hidesStrongerLine(key, line)),
    );
  // A value may be built from one that turns out to be a copy, so this repeats.
  for (let known = -1; known < keys.size; ) {
    known = keys.size;
    for (const [key, line] of undecided()) if (isCopy(key, line)) keys.add(key);
  }
  // Under `override` the files win anyway, and an outer run that marks its values has left these on purpose.
  if (settings.override || settings.outerRun) return { keys };
  const doubtful = undecided().filter(([, { file }]) => isMostlyCopied(file, settings));
  return { keys, doubt: doubtAbout(doubtful, ours) };
}

/** A platform or a container sets every key too, and a few of its values equal the file's by chance. */
function isMostlyCopied(file: EnvFile, settings: Settings): boolean {
  return readingsIn([file], () => true, settings).size * 2 > linesByKey([file]).size;
}

/** For each suspect key, the strongest line that its value in the shell is a reading of. */
function readingsIn(files: EnvFile[], isSuspect: (key: string) => boolean, settings: Settings): LinesByKey {
  const all = files.map((file) => linesByKey([file]));
  // A loader that left `${A}` in one value has not cut another, so a value that looks cut is the user's.
  const keepsReferences = all.some((lines) =>
    [...lines].some(([key, line]) => isSuspect(key) && textOf(line).includes("${") && isLeftAsWritten(line, settings)),
  );
  const dialects = keepsReferences ? KEEPING : [...KEEPING, ...DROPPING];
  const readings: LinesByKey = new Map();
  for (const lines of all.reverse())
    for (const [key, line] of lines)
      if (isSuspect(key) && dialects.some((one) => isReadingOf(line, one, lines, settings))) readings.set(key, line);
  return readings;
}

function isLeftAsWritten(line: FileLine, settings: Settings): boolean {
  const text = textOf(line);
  if (settings.shell(line.variable.key) !== text || !expandsIn(line.variable.quote, settings.expand)) return false;
  return referencesIn(parseTemplate(text)).length > 0;
}

/** Whether the loader's reading of a line is not envtree's. `isWrong` tells the references that it had no right value for. */
function isMisreading(line: FileLine, settings: Settings, isWrong: (reference: Reference) => boolean): boolean {
  const text = textOf(line);
  const value = settings.shell(line.variable.key);
  if (!expandsIn(line.variable.quote, settings.expand))
    return value !== (settings.expand ? unescapeDollars(text) : text);
  const references = referencesIn(parseTemplate(text));
  if (value === text) return references.length > 0 || text.includes("\\$");
  return references.some(isWrong);
}

/** Linux keeps the environment that a process started with. Deno would ask the user before it lets us read that. */
function isSetSinceStart(key: string, { processEnv = process.env }: Settings): boolean {
  if (process.platform !== "linux" || processEnv !== process.env || "Deno" in globalThis) return false;
  try {
    const atStart = fs.readFileSync("/proc/self/environ", "utf8");
    return atStart.includes("=") && !`\0${atStart}`.includes(`\0${key}=`);
  } catch {
    return false;
  }
}

function doubtAbout(undecided: [string, FileLine][], ours: LinesByKey): string | undefined {
  const [key = "", line] = undecided[0] ?? [];
  if (!line) return undefined;
  const keys = undecided.flatMap(([other, { file }]) => (file === line.file ? other : []));
  const stronger = ours.get(key)?.file;
  const effect = stronger === line.file ? "which is not envtree's" : `which hides the value in ${stronger?.path}`;
  return (
    `${abridged(keys, MOST_KEYS_NAMED)} in the environment may be another loader's reading of ${line.file.path}, ` +
    `${effect}. Let envtree load first, with "nested" if it is an outer run.`
  );
}
