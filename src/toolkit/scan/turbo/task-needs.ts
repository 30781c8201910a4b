// What one package's task takes from outside: keys, .env files and the mode.
import fs from "node:fs";
import path from "node:path";
import { MARKER } from "../../../core/inherited/nested-marker";
import { shellFrom } from "../../../core/inherited/shell";
import { readSettings, type Settings } from "../../../core/resolve/options/settings";
import type { Options } from "../../../core/resolve/options/types";
import { possibleCandidates } from "../../../core/resolve/rank";
import { isEncrypted, keySuffixOf, PRIVATE_NAME } from "../../../core/secrets/encryption/format";
import { inferMode } from "../../../integrations/commands/command-mode";
import { type ProgramCall, programsOf } from "../../../integrations/commands/programs";
import {
  DECRYPTING_IMPORT,
  ENV_LOADERS,
  envFilesNamedBy,
  LOADER_MODULE,
} from "../../../integrations/tools/runners/env-loaders";
import { chooseByName, parseExampleName } from "../../../integrations/workspace/examples/examples";
import type { PackageReads } from "../package-reads";
import type { PackageTask } from "./config";
import { type KeyNeed, keysOf } from "./task-keys";

export interface FileNeed {
  /** The task loads it. If not, the file is above the package and would be loaded only if the task used envtree. */
  changesOutput: boolean;
  /** It belongs to another mode than the task's own, so it counts only if the mode variable reaches the task. */
  isForOtherMode: boolean;
  /** It is loaded in one mode only. */
  isModeSpecific: boolean;
}

export interface TaskNeeds {
  keys: Map<string, KeyNeed>;
  /** The files on the walk, those that `sync` would make, and those that the script names. */
  files: Map<string, FileNeed>;
  /** Where a further file may appear. */
  directories: string[];
  /** The variables that choose among the files. */
  modeVariables: string[];
  /** The script's own commands give the mode, so it is right even if the mode variable is stripped. */
  hasOwnMode: boolean;
}

const NO_NEEDS: TaskNeeds = {
  keys: new Map(),
  files: new Map(),
  directories: [],
  modeVariables: [],
  hasOwnMode: false,
};
/** A placeholder mode, which shows where a file name or a setting depends on the mode. */
const ANY_MODE = "envtree-any-mode";
const NOT_A_MODE = /\.(?:keys|vault|bak|backup|old|orig|lock)$/;

/** Undefined if the package has no such script, so that turbo runs nothing there. */
export function needsOf(
  packageTask: PackageTask,
  root: string,
  reads: PackageReads,
  options: Options,
): TaskNeeds | undefined {
  const { disk } = reads;
  const { directory, scripts } = packageTask.target;
  if (!Object.hasOwn(scripts, packageTask.name)) return undefined;
  const calls = programsOf({ script: packageTask.name }, directory, disk);
  const keys = keysOf(packageTask, calls, root, reads);
  const named = filesNamedIn(calls);
  const runsLoader = calls.some(({ program, words }) => ENV_LOADERS.has(program) || LOADER_MODULE.test(words.join()));
  // Hashing more than it needs would rebuild such a package, and all that depend on it, for each change of a .env.
  if (!runsLoader && !named.length && [...keys.values()].every(({ needsOnlyPassing }) => needsOnlyPassing))
    return { ...NO_NEEDS, keys };

  const given = { ...options, cwd: directory };
  const { modeVariable, shell } = readSettings(given, { disk });
  const withModeVariable = (value: string | undefined): Settings =>
    readSettings(given, {
      disk,
      shell: shellFrom((key) => (key === modeVariable ? value : shell(key)), shell.keys),
    });
  const probed = withModeVariable(ANY_MODE);
  const inference = inferMode(withModeVariable(undefined), calls);
  // A team that has named a variable of its own, or hands the mode down, means to choose it from outside.
  const hasOwnMode = Boolean(
    inference.source && !inference.otherModes && modeVariable === "NODE_ENV" && !probed.nested,
  );
  const walked = filesOnWalk(probed, "development");
  const inOwnMode = hasOwnMode ? filesOnWalk(inference.settings, inference.settings.mode) : walked;

  const decrypts = usesDecryptingLoader(directory, calls, reads);
  const inEveryMode = new Set(possibleCandidates(probed).map((candidate) => candidate.path));
  const files = new Map<string, FileNeed>();
  for (const file of [...walked, ...inOwnMode, ...named].sort()) {
    const isForOtherMode = !inOwnMode.includes(file) && !named.includes(file);
    const isLoaded = decrypts || named.includes(file) || path.dirname(file) === directory;
    const isModeSpecific = !inEveryMode.has(file) && !named.includes(file);
    files.set(file, { isModeSpecific, isForOtherMode, changesOutput: isLoaded && !isForOtherMode });
  }
  const privateKeys = [...files].flatMap(([file, need]) => (need.isForOtherMode ? [] : privateKeyFor(file, probed)));
  if (privateKeys.length && (decrypts || !isDecryptedOutside(root, reads)))
    for (const [name, need] of privateKeys) keys.set(name, need);
  const modeVariables = modeVariablesOf(probed, files, root);
  return { keys, files, directories: probed.walk.directories, modeVariables, hasOwnMode };
}

/** The files that the programs are told to load, as with `-e`. */
function filesNamedIn(calls: ProgramCall[]): string[] {
  return calls.flatMap(({ program, words, directory }) =>
    envFilesNamedBy(program, words.slice(1)).flatMap((file) =>
      directory === undefined || /[$`]/.test(file) ? [] : path.resolve(directory, file),
    ),
  );
}

/** Whether the script starts envtree or dotenvx, or the source of the package or of its dependencies imports one. */
function usesDecryptingLoader(directory: string, calls: ProgramCall[], reads: PackageReads): boolean {
  if (calls.some(({ program, words }) => ENV_LOADERS.get(program)?.decrypts || DECRYPTING_IMPORT.test(words.join(" "))))
    return true;
  const { graph, disk } = reads;
  const isInstalled = graph.packages.some((one) =>
    one.dependencies().some((name) => DECRYPTING_IMPORT.test(`"${name}"`)),
  );
  const directories = [directory, ...(isInstalled ? graph.dependenciesOf(directory).map((one) => one.directory) : [])];
  const imports = new RegExp(`(?:from|import|require)\\s*\\(?\\s*${DECRYPTING_IMPORT.source}`);
  return directories.some((one) => reads.filesOf(one).some((file) => imports.test(disk.text(file) ?? "")));
}

/** Whether the root starts turbo behind a loader that has opened the files already. */
function isDecryptedOutside(root: string, { graph, disk }: PackageReads): boolean {
  return Object.keys(graph.packages.find(({ directory }) => directory === root)?.scripts ?? {}).some((script) => {
    const calls = programsOf({ script }, root, disk);
    const turboAt = calls.findIndex(({ program }) => program === "turbo");
    return calls.slice(0, Math.max(turboAt, 0)).some(({ program }) => ENV_LOADERS.get(program)?.decrypts);
  });
}

function privateKeyFor(file: string, { disk, encoding }: Settings): [string, KeyNeed][] {
  const parsed = disk.text(file) === undefined ? undefined : disk.envFile(file, encoding);
  if (!parsed?.variables.some((variable) => isEncrypted(parsed.text, variable))) return [];
  const need = { place: { file, line: 1 }, changesOutput: true, needsOnlyPassing: true, isPrivateKey: true };
  return [[PRIVATE_NAME + keySuffixOf(file, parsed), need]];
}

/**
 * Under `nested`, an outer `--mode` arrives in the marker alone. The values of the root's files are handed down and
 * hashed as keys, so the marker matters only where a file below the root belongs to one mode.
 */
function modeVariablesOf(probed: Settings, files: Map<string, FileNeed>, root: string): string[] {
  if (probed.mode !== ANY_MODE) return [];
  const hasModeFile = [...files].some(([file, { isModeSpecific }]) => isModeSpecific && path.dirname(file) !== root);
  return probed.nested && hasModeFile ? [probed.modeVariable, MARKER] : [probed.modeVariable];
}

/** With `ANY_MODE` as the settings' mode, the files of every mode. */
function filesOnWalk(settings: Settings, modeOfExamples: string): string[] {
  const { disk, walk } = settings;
  const present = possibleCandidates(settings).flatMap(({ path: file }) => {
    const [start = "", end] = path.basename(file).split(ANY_MODE);
    if (end === undefined) return file;
    const directory = path.dirname(file);
    const names = (disk.namesIn(directory) ?? []).filter((name) => name.startsWith(start) && name.endsWith(end));
    const isModeFile = (name: string): boolean =>
      /^[\w-]+$/.test(name.slice(start.length, name.length - end.length)) && !NOT_A_MODE.test(name);
    return names
      .filter((name) => isModeFile(name) && !parseExampleName(name))
      .map((name) => path.join(directory, name));
  });
  const expected = walk.directories.flatMap((directory) => {
    const { taken, skipped } = chooseByName(directory, { ...settings, mode: modeOfExamples });
    return [...taken, ...skipped].map(({ realFile }) => realFile);
  });
  // turbo hashes a link, and not what it leads to.
  const targets = present.flatMap((file) => {
    const found = disk.find(file);
    return found?.entry?.isSymbolicLink() && found.target
      ? path.resolve(path.dirname(file), fs.readlinkSync(file))
      : [];
  });
  return [...present.filter((file) => disk.hasFile(file)), ...targets, ...expected];
}
