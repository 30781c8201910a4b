// The same question as in inherited.ts, for a caller that must not take a file's variable for the user's.
// A load gives the user the benefit of the doubt. Here, a variable that may have come from a file counts as the file's.
import path from "node:path";
import type { EnvFile } from "../resolve/env-file";
import type { Evaluation } from "../resolve/evaluate";
import type { Settings } from "../resolve/options/settings";
import { exampleNameParts } from "../resolve/scope/example-files";
import { defaultWalk } from "../resolve/walk";
import { isEncrypted, KEYS_FILE } from "../secrets/encryption/format";
import { namesIn } from "../support/read-bytes";
import { parseTemplate } from "../syntax/template";
import type { Variable } from "../syntax/tokenizer";
import { valueIn } from "../syntax/value";
import { fingerprint, marksIn, replacedMark, STORES_MARKER } from "./markers";
import { beforeWrite, writesOfAll } from "./own-writes";
import { lastingLines } from "./readings";

export interface Provenance {
  /** The variables that no file can have set. */
  fromUser: Record<string, string>;
  /** The names of the others. */
  fromFiles: Set<string>;
  /** The files that a loader which leaves no marker seems to have read, each with the keys that it left. */
  copiedFiles: Map<EnvFile, string[]>;
  /** Whether an outer run has put a file's value in place of the user's own. */
  isReplaced(name: string): boolean;
}

/** Windows ignores the case of a variable's name. */
const spelled = (name: string): string => (process.platform === "win32" ? name.toUpperCase() : name);

export function provenanceOf(evaluation: Evaluation): Provenance {
  const { settings, inherited } = evaluation;
  const shell = beforeOwnLoads(settings);
  const marks = new Set([...marksIn(settings.shell), ...(settings.outerRun?.fingerprints ?? [])]);
  const files = filesAround(evaluation);
  const marked = [...shell.keys(), ...files.flatMap(({ variables }) => variables.map(({ key }) => key))].filter(
    (name) => marks.has(fingerprint(name, shell.get(spelled(name)))),
  );
  // A file that sets the marker could claim that an outer run has already accounted for it.
  const mayBeForged = files.some(({ text }) => text.toUpperCase().includes(STORES_MARKER));
  const unmarked = files.filter((file) => mayBeForged || !marks.has(fingerprint(file.path)));
  const copiedFiles = new Map(unmarked.map((file) => [file, keysCopiedFrom(file, shell)]));
  const fromFiles = new Set([...inherited.copies.keys(), ...marked, ...[...copiedFiles.values()].flat()].map(spelled));
  // The user has typed these, with -v. An outer run's marker for its own is no proof, as a file could set it.
  for (const name of settings.pinned ?? []) fromFiles.delete(spelled(name));
  return {
    fromUser: Object.fromEntries([...shell].filter(([name]) => !fromFiles.has(name))),
    fromFiles,
    copiedFiles,
    isReplaced: (name) => marks.has(replacedMark(name)),
  };
}

/** The shell without what loads have written to it in this process. The option `processEnv` only adds to the real one. */
export function beforeOwnLoads({ shell, processEnv }: Pick<Settings, "shell" | "processEnv">): Map<string, string> {
  const [ofProcess, ofTarget] = [writesOfAll(process.env), writesOfAll(processEnv)];
  const variables = new Map<string, string>();
  for (const name of [...Object.keys({ ...process.env, ...processEnv }), ...ofProcess.keys()]) {
    const inherited = processEnv && beforeWrite(ofProcess, name, process.env[name]);
    const value = beforeWrite(ofTarget, name, shell(name)) ?? inherited;
    if (value !== undefined) variables.set(spelled(name), value);
  }
  return variables;
}

/** Whether the files around a load include one of this name. */
export function isSearchedName(name: string): boolean {
  return /^\.env(?:$|\.)/.test(name) && name !== KEYS_FILE && !exampleNameParts(name);
}

/** The files that another loader may have read: those of every mode, however the options narrow this load. */
function filesAround({ settings: { cwd, walk, disk }, loaded }: Evaluation): EnvFile[] {
  const directories = [walk, defaultWalk(cwd, disk), defaultWalk(process.cwd(), disk)].flatMap(
    (one) => one.directories,
  );
  const found = [...new Set(directories)].flatMap((directory) =>
    namesIn(directory)
      .filter(isSearchedName)
      .map((name) => path.join(directory, name))
      .filter((file) => disk.text(file) !== undefined && !loaded.some((one) => one.path === file)),
  );
  return [...loaded, ...found.map((file) => disk.envFile(file, "utf8"))];
}

/** A loader sets all the keys of a file, so where one is missing, a value that is the same in both is the user's own. */
function keysCopiedFrom(file: EnvFile, shell: Map<string, string>): string[] {
  const lines = lastingLines(file);
  if (!lines.every(({ key }) => shell.has(spelled(key)))) return [];
  return lines.filter((line) => mayGive(file, line, shell.get(spelled(line.key)) ?? "")).map(({ key }) => key);
}

/** Whether some loader could make this value of the line. A reference to a variable may have given anything. */
function mayGive(file: EnvFile, line: Variable, value: string): boolean {
  const text = valueIn(file.text, line);
  if (text === value || isEncrypted(file.text, line)) return true;
  const parts = parseTemplate(text);
  if (parts.every((part) => typeof part === "string")) return parts.join("") === value;
  return parts.every((part) => typeof part !== "string" || value.includes(part));
}
