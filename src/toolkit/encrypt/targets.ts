// Which files a command works on, and the one way in which they are changed.

import path from "node:path";
import { EnvText } from "../../core/edit/env-text";
import { fileOfMode, winningFile } from "../../core/loader/target";
import { standInFor } from "../../core/resolve/git/main-worktree";
import { resolveSettings, type Settings } from "../../core/resolve/options/settings";
import type { Options } from "../../core/resolve/options/types";
import { fetchingKeys } from "../../core/resolve/with-secrets";
import { changeFiles, type TextChange } from "../../core/safe-writes/change";
import { checkPath } from "../../core/safe-writes/file-path";
import { readText } from "../../core/safe-writes/files";
import { KEYS_FILE } from "../../core/secrets/encryption/format";
import { keyFilesFor, ownKeyFilesFor, realDirectoryOf } from "../../core/secrets/encryption/keyring";
import { keyMasker } from "../../core/secrets/masking";
import { EnvtreeError } from "../../core/support/errors";
import { remember } from "../../core/support/memo";
import { absolutePath } from "../../core/support/paths";
import { findMisreading } from "../../core/syntax/misreadings";
import type { Entry } from "../../core/syntax/tokenizer";
import { workspaceEnvFiles } from "../../integrations/workspace/env-files";
import { excludeInThisClone } from "../../integrations/workspace/git/ignore";
import { resolverOptionsOf, type SecretFileOptions, type SecretFileResult, type SecretFilesReport } from "./options";

export interface Target {
  file: string;
  /** As it was before the lock was taken. */
  envText: EnvText;
  /** Those of a load from the file's own directory, so that its keys are found from there. */
  settings: Settings;
}

export function targetsOf(options: SecretFileOptions & { check?: boolean }, names: string[]): Target[] {
  const resolverOptions = resolverOptionsOf(options, names);
  const start = resolveSettings(resolverOptions);
  // In a deployed mode only that mode's files change. A check changes none, and must miss none.
  const isTarget = (file: string): boolean =>
    path.basename(file) !== start.defaults && (options.check || fileOfMode(file, start) === file);
  const files = options.workspace
    ? workspaceEnvFiles(start).filter(isTarget)
    : [options.file === undefined ? winningFile(start) : checkPath(options.file, start.cwd)];
  return files.map((file) => {
    refuseKeyFile(file, start);
    const envText = new EnvText(readText(standInFor(file, start) ?? file, start.encoding));
    return { file, envText, settings: settingsAt(file, resolverOptions, start) };
  });
}

/** For the commands that cannot work without the private key, which may be in a secret store. */
export function targetsWithKeys(options: SecretFileOptions, names: string[]): Target[] {
  return targetsOf(options, names).map((target) => ({ ...target, settings: fetchingKeys(target.settings) }));
}

export function refuseKeyFile(file: string, settings: Settings): void {
  if (path.basename(file) !== KEYS_FILE && !keyFilesFor(file, settings).includes(file)) return;
  throw new EnvtreeError("FILE_PROTECTED", "holds the private keys themselves. Name a .env file.", { file });
}

/** The settings of a load from a file's own directory. All share the caller's Disk, so that each key is read once. */
export function settingsAt(file: string, options: Options, { cwd, keysFile, disk, walk }: Settings): Settings {
  const fromCaller = (given: string | URL | undefined): string | undefined => given && absolutePath(given, cwd);
  const paths = {
    cwd: realDirectoryOf(file, disk),
    keysFile: fromCaller(keysFile),
    rootDir: fromCaller(options.rootDir),
  };
  const settings = resolveSettings({ ...options, ...paths }, { disk });
  const directories = [...new Set([...settings.walk.directories, ...walk.directories])];
  return { ...settings, walk: { ...settings.walk, directories } };
}

export function conflictIn({ text, entries }: EnvText): Entry | undefined {
  return entries.find((entry) => findMisreading(text, entry)?.code === "MERGE_CONFLICT");
}

export const CONFLICT =
  "this file has a git merge conflict. Keep one side, and remove the marker lines. envtree decrypt --output - shows both.";

/** The two sides may be for different keys, and the markers would end up inside a value of several lines. */
export function refuseConflict({ file, envText }: Target): void {
  const conflict = conflictIn(envText);
  if (conflict) throw new EnvtreeError("INVALID_LINE", CONFLICT, { file, line: conflict.line });
}

/** Changes all of the files or none, with no backup: that would be a plain copy. */
export function changeTargets(
  targets: Target[],
  change: (envText: EnvText, target: Target) => EnvText,
  dryRun?: boolean,
): void {
  const [first] = targets;
  if (!first) return;
  targets.forEach(refuseConflict);
  const changes = targets.map((target): [string, TextChange] => [
    target.file,
    (text) => String(change(new EnvText(text), target)),
  ]);
  const copyFrom = (file: string): string | undefined => standInFor(file, first.settings);
  changeFiles(new Map(changes), { dryRun, encoding: first.settings.encoding, copyFrom, allowPlain: true });
  if (dryRun) return;
  // A key file that a teammate handed over, or an older release made, is not yet ignored on every branch.
  const { disk } = first.settings;
  const keyFile = ownKeyFilesFor(first.file, first.settings).find(
    (file) => path.basename(file) === KEYS_FILE && disk.hasFile(file),
  );
  if (keyFile) excludeInThisClone(keyFile, disk, KEYS_FILE);
}

/** What was done to a file. Unless `changed` says otherwise, it changed if any key or new key is given. */
export interface TargetOutcome extends Pick<SecretFileResult, "keys" | "problems"> {
  newKey?: { keysFile: string; name: string };
  changed?: boolean;
}

export function reportOf(
  targets: Target[],
  changeOf: (target: Target) => TargetOutcome,
  notes: string[] = [],
): SecretFilesReport {
  const files = targets.map((target): SecretFileResult => {
    const { keys, newKey, problems, changed = keys.length > 0 || newKey !== undefined } = changeOf(target);
    return {
      path: target.file,
      changed,
      keys: [...new Set(keys)].map(keyMasker([target.envText])),
      ...(newKey && { newKey: { file: newKey.keysFile, name: newKey.name } }),
      ...(problems?.length ? { problems } : {}),
    };
  });
  return { changed: files.some(({ changed }) => changed), files, notes: [...notes, ...files.flatMap(notesOnProblems)] };
}

function notesOnProblems({ path: file, problems = [] }: SecretFileResult): string[] {
  const linesByMessage = new Map<string, number[]>();
  for (const { line, message } of problems) remember(linesByMessage, message, () => []).push(line);
  return [...linesByMessage].map(([message, lines]) => `${file}: ${message} See line ${lines.join(", ")}.`);
}
