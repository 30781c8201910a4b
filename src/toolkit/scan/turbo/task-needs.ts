// What one package's task takes from outside: keys, .env files and the mode.
import fs from "node:fs";
import path from "node:path";
import { MARKER_PREFIX, MODE_MARKER, NESTED_MARKER, STORES_MARKER } from "../../../core/inherited/markers";
import { shellFrom } from "../../../core/inherited/shell";
import { readSettings, type Settings } from "../../../core/resolve/options/settings";
import type { Options } from "../../../core/resolve/options/types";
import { possibleCandidates } from "../../../core/resolve/rank";
import { isEncrypted, keySuffixOf, PRIVATE_NAME } from "../../../core/secrets/encryption/format";
import { inferMode } from "../../../integrations/commands/command-mode";
import { type ProgramCall, programsOf } from "../../../integrations/commands/programs";
import { toolUsesIn } from "../../../integrations/commands/tool-uses";
import {
  DECRYPTING_IMPORT,
  ENV_LOADERS,
  envFilesNamedBy,
  LOADER_MODULE,
  MODE_OPTION,
} from "../../../integrations/tools/runners/env-loaders";
import { chooseByName } from "../../../integrations/workspace/examples/examples";
import { parseExampleName } from "../../../integrations/workspace/examples/names";
import type { PackageReads } from "../package-reads";
import type { PackageTask } from "./config";
import { keysOf, type TaskKey } from "./task-keys";

export interface FileNeed {
  /** The task loads it. If not, the file is above the package and would be loaded only if the task used envtree. */
  changesOutput: boolean;
  /** It belongs to another mode than the task's own, so it counts only if the mode variable reaches the task. */
  isForOtherMode: boolean;
}

export interface TaskNeeds {
  keys: Map<string, TaskKey>;
  /** The files on the walk, those that `sync` would make, and those that the script names. */
  files: Map<string, FileNeed>;
  /** Where a further file may appear. */
  directories: string[];
  /** The variables that choose among the files, and that this task alone should hash. */
  modeVariables: string[];
  /** Those through which a user names a mode for envtree. Every task should hash them. */
  modeCarriers: string[];
  /** Nothing else gives the task its mode, so NODE_ENV must not be stripped. */
  needsNodeEnv: boolean;
  /** It loads other files in another mode, here or on another machine. */
  dependsOnMode: boolean;
}

const NO_NEEDS: TaskNeeds = {
  keys: new Map(),
  files: new Map(),
  directories: [],
  modeVariables: [],
  modeCarriers: [],
  needsNodeEnv: false,
  dependsOnMode: false,
};
const MARKER_NEED: TaskKey = { changesOutput: true, needsOnlyPassing: true };
const USUAL_MODE_FILE = /\.(?:development|test|production)\b/;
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
  const hasAdapter = toolUsesIn(directory, disk).some(({ config }) => DECRYPTING_IMPORT.test(config));
  const runsLoader = calls.some(
    ({ program, words, tool }) =>
      ENV_LOADERS.has(program) || LOADER_MODULE.test(words.join()) || (hasAdapter && tool?.setUp),
  );
  // Hashing more than it needs would rebuild such a package, and all that depend on it, for each change of a .env.
  if (!runsLoader && !named.length && [...keys.values()].every(({ needsOnlyPassing }) => needsOnlyPassing))
    return { ...NO_NEEDS, keys };

  const given = { ...options, cwd: directory };
  const { modeVariable, shell } = readSettings(given, { disk });
  // The findings are about every mode, whichever the shell of this scan has.
  const isAboutMode = (key: string): boolean =>
    key === "NODE_ENV" || key === MODE_OPTION || key.startsWith(MARKER_PREFIX);
  const withModeVariable = (value: string | undefined): Settings =>
    readSettings(given, {
      disk,
      shell: shellFrom((key) => (key === modeVariable ? value : isAboutMode(key) ? undefined : shell(key)), shell.keys),
    });
  const probed = withModeVariable(ANY_MODE);
  const walked = filesOnWalk(probed, "development");
  const inEveryMode = new Set(possibleCandidates(probed).map((candidate) => candidate.path));
  const modeFiles = walked.filter((file) => !inEveryMode.has(file) && !named.includes(file));

  const inference = inferMode(withModeVariable(undefined), calls);
  const hasCommandMode = Boolean(inference.source && !inference.otherModes);
  // Each of these shows that the team chooses the mode from outside, so the command's own is only one of several.
  const isChosenOutside =
    modeVariable !== "NODE_ENV" ||
    Boolean(probed.nested || probed.deployedModes?.length) ||
    modeFiles.some((file) => !USUAL_MODE_FILE.test(path.basename(file)));
  const inOwnMode =
    hasCommandMode && !isChosenOutside ? filesOnWalk(inference.settings, inference.settings.mode) : walked;

  const decrypting = decryptingLoadersOf(directory, calls, reads);
  const files = new Map<string, FileNeed>();
  for (const file of [...walked, ...inOwnMode, ...named].sort()) {
    const isForOtherMode = !inOwnMode.includes(file) && !named.includes(file);
    const isLoaded = decrypting.length > 0 || named.includes(file) || path.dirname(file) === directory;
    files.set(file, { isForOtherMode, changesOutput: isLoaded && !isForOtherMode });
  }
  const privateKeys = [...files].flatMap(([file, need]) => (need.isForOtherMode ? [] : privateKeyFor(file, probed)));
  if (privateKeys.length && (decrypting.length || !isDecryptedOutside(root, reads)))
    for (const [name, need] of privateKeys) keys.set(name, need);

  const runsEnvtree = decrypting.includes("envtree");
  if (runsEnvtree && probed.nested) keys.set(NESTED_MARKER, MARKER_NEED);
  if (runsEnvtree && probed.secretStores?.length) keys.set(STORES_MARKER, MARKER_NEED);

  const needs = { ...NO_NEEDS, keys, files, directories: probed.walk.directories };
  const isModeFixed =
    probed.mode !== ANY_MODE || calls.some(({ variables }) => /^[\w-]+$/.test(variables[MODE_OPTION] ?? ""));
  if (isModeFixed) return needs;
  const dependsOnMode = modeFiles.length > 0 || (runsEnvtree && isChosenOutside);
  // A mode that the outer run only inferred is in the marker of `nested` alone. A command's own mode beats it.
  const inheritsMode = runsEnvtree && probed.nested && !hasCommandMode && modeFiles.length > 0;
  return {
    ...needs,
    modeVariables: inheritsMode ? ["NODE_ENV", NESTED_MARKER] : ["NODE_ENV"],
    modeCarriers: runsEnvtree && dependsOnMode ? modeCarriersOf(probed) : [],
    needsNodeEnv: !hasCommandMode && modeVariable === "NODE_ENV",
    dependsOnMode,
  };
}

/** The variables in which a chosen mode reaches envtree, apart from NODE_ENV, which other programs read too. */
export function modeCarriersOf({ modeVariable }: Settings): string[] {
  return [MODE_OPTION, MODE_MARKER, ...(modeVariable === "NODE_ENV" ? [] : [modeVariable])];
}

/** The files that the programs are told to load, as with `-e`. */
function filesNamedIn(calls: ProgramCall[]): string[] {
  return calls.flatMap(({ program, words, directory }) =>
    envFilesNamedBy(program, words.slice(1)).flatMap((file) =>
      directory === undefined || /[$`]/.test(file) ? [] : path.resolve(directory, file),
    ),
  );
}

/** Which of envtree and dotenvx the script starts, or the source of the package or of its dependencies imports. */
function decryptingLoadersOf(directory: string, calls: ProgramCall[], reads: PackageReads): string[] {
  const { graph, disk } = reads;
  const isInstalled = graph.packages.some((one) =>
    one.dependencies().some((name) => DECRYPTING_IMPORT.test(`"${name}"`)),
  );
  const directories = [directory, ...(isInstalled ? graph.dependenciesOf(directory).map((one) => one.directory) : [])];
  const imports = new RegExp(`(?:from|import|require)\\s*\\(?\\s*${DECRYPTING_IMPORT.source}`, "g");
  const mentions = [
    ...calls.flatMap(({ program, words }) =>
      ENV_LOADERS.get(program)?.decrypts ? program : (DECRYPTING_IMPORT.exec(words.join(" ")) ?? []),
    ),
    ...directories.flatMap((one) => reads.filesOf(one).flatMap((file) => disk.text(file)?.match(imports) ?? [])),
  ];
  return ["envtree", "dotenvx"].filter((name) => mentions.some((mention) => mention.includes(name)));
}

/** Whether the root starts turbo behind a loader that has opened the files already. */
function isDecryptedOutside(root: string, { graph, disk }: PackageReads): boolean {
  return Object.keys(graph.packages.find(({ directory }) => directory === root)?.scripts ?? {}).some((script) => {
    const calls = programsOf({ script }, root, disk);
    const turboAt = calls.findIndex(({ program }) => program === "turbo");
    return calls.slice(0, Math.max(turboAt, 0)).some(({ program }) => ENV_LOADERS.get(program)?.decrypts);
  });
}

function privateKeyFor(file: string, { disk, encoding }: Settings): [string, TaskKey][] {
  const parsed = disk.text(file) === undefined ? undefined : disk.envFile(file, encoding);
  if (!parsed?.variables.some((variable) => isEncrypted(parsed.text, variable))) return [];
  const need = { place: { file, line: 1 }, changesOutput: true, needsOnlyPassing: true, isPrivateKey: true };
  return [[PRIVATE_NAME + keySuffixOf(file, parsed), need]];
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
