// Says where an edit does not do what it was for, because of the other files on the walk.
import path from "node:path";
import { encryptedFilesOnWalk } from "../../core/loader/change-options";
import { fileOfMode } from "../../core/loader/target";
import type { EnvFile } from "../../core/resolve/env-file";
import { evaluate } from "../../core/resolve/evaluate";
import { isDeployed } from "../../core/resolve/options/deployed-modes";
import type { Settings } from "../../core/resolve/options/settings";
import { fileNameOf, filesToLoad, isNamedForMode, rank } from "../../core/resolve/rank";
import { isEncryptedText } from "../../core/safe-writes/encryption-guard";
import type { EditResult } from "../../core/safe-writes/files";
import { unlessFailing } from "../../core/support/errors";
import { say } from "../../core/support/stderr";
import { referencesOf } from "../../core/syntax/template";
import type { Variable } from "../../core/syntax/tokenizer";
import { hiddenByNewFile, warn } from "../../toolkit/sync/warnings";
import type { Arguments } from "../arguments/arguments";
import { optionsFrom, settingsFrom } from "../arguments/resolver-flags";
import { shortPath, shortPlace } from "./stdout";

interface Neighbour {
  file: EnvFile;
  /** Whether it beats every edited file. */
  isStronger: boolean;
  /** Whether `$NAME` in it is a reference. */
  isExpanded: boolean;
  /** Whether development loads it too, so that an edit in a deployed mode passes it over. */
  mustBeNamed: boolean;
}

/** Gives the words that follow the variable's place. */
type Hint = (neighbour: Neighbour, variable: Variable) => string | false;

export const shadowed =
  (keys: Set<string>): Hint =>
  ({ isStronger }, { key }) =>
    isStronger && keys.has(key) && ` also sets ${key}, and wins`;

export const stillSet =
  (keys: Set<string>): Hint =>
  ({ mustBeNamed }, { key }) =>
    keys.has(key) && ` still sets ${key}. Name that file with --file${mustBeNamed ? "" : ", or try --owner"}`;

export const stillReferred =
  (name: string): Hint =>
  ({ file, isExpanded }, variable) =>
    isExpanded && referencesOf(file.text, variable).includes(name) && `: ${variable.key} still refers to ${name}`;

/** For a file that an edit is about to write. One that exists hides nothing new. */
export function warnIfHiding(file: string, args: Arguments, settings: Settings): void {
  const options = optionsFrom(args);
  // A file for another mode hides nothing now, but will when that mode is used.
  const mode = /\.(development|production|staging|test)(?:\.local)?$/.exec(file)?.[1] ?? options.mode;
  warn(hiddenByNewFile(file, { ...options, mode }, settings, false, "Edit"), settings);
}

/** What to say when an edit was made under a mode, but the winning file serves the other modes too. */
export function otherModesHint(winner: string, args: Arguments, settings: Settings): string | undefined {
  const { mode } = settings;
  const isAsked = mode !== "development" || Boolean(args.text("mode") ?? args.text("directory"));
  const name = path.basename(winner);
  if (!isAsked || settings.path || isNamedForMode(winner, mode)) return undefined;
  const own = path.join(path.dirname(winner), fileNameOf(mode, settings));
  const flag = `--file ${shortPath(name.endsWith(".local") ? `${own}.local` : own, settings.cwd)}`;
  return `${shortPath(winner)} is not for the mode ${mode} alone. To write that mode's own file, pass ${flag}`;
}

/** For a deployed mode's new file, whose values would have been encrypted had they gone to the shared one. */
export function sayIfNewAndPlain({ path: file, created, after }: EditResult, settings: Settings): void {
  if (!created || !isDeployed(settings) || path.basename(file) !== fileNameOf(settings.mode, settings)) return;
  const [other] = isEncryptedText(after) ? [] : encryptedFilesOnWalk(settings);
  if (!other) return;
  const advice = `Before you commit it, run envtree encrypt --file ${shortPath(file, settings.cwd)}`;
  say(`${shortPath(file)} is not encrypted, although ${shortPath(other.file)} is. ${advice}`);
}

export function printHints(results: EditResult[], args: Arguments, ...hints: Hint[]): void {
  // The edit is done, and a fault in another file must not make it look failed.
  unlessFailing(() => {
    for (const neighbour of neighboursOf(results, args)) {
      for (const variable of neighbour.file.variables) {
        const messages = hints.flatMap((hint) => hint(neighbour, variable) || []);
        for (const message of messages) say(shortPlace({ file: neighbour.file.path, line: variable.line }) + message);
      }
    }
  });
}

/** For `set`: the files count only where the shell has no value of its own. */
export function sayIfShellWins(results: EditResult[], args: Arguments, values: Map<string, string>): void {
  const settings = settingsFrom(args);
  const { shell, disk, override } = settings;
  const keys = [...values.keys()].filter((key) => (shell(key) ?? values.get(key)) !== values.get(key));
  if (override || !keys.length) return;
  const files = filesToLoad(settings);
  const isLoaded = files.some((file) => results.some((result) => disk.isSameFile(result.path, file)));
  if (!isLoaded || !files.every((file) => disk.isOrdinaryFile(file))) return;
  unlessFailing(() => {
    const { strongest } = evaluate(settings);
    for (const key of keys.filter((one) => !strongest.get(one)?.file))
      say(`the shell also sets ${key}, and wins. Unset it there, or turn on the "override" option`);
  });
}

/** None for a file that is not on the walk. A pipe is not opened just to look. */
function neighboursOf(results: EditResult[], args: Arguments): Neighbour[] {
  const settings = settingsFrom(args);
  const { disk, encoding } = settings;
  const candidates = rank(settings);
  const isEdited = ({ path }: { path: string }): boolean =>
    results.some((result) => disk.isSameFile(result.path, path));
  const strongestEdited = candidates.findIndex(isEdited);
  if (strongestEdited === -1) return [];
  return candidates.flatMap((candidate, index) =>
    candidate.loaded && !isEdited(candidate) && disk.isOrdinaryFile(candidate.path)
      ? {
          file: disk.envFile(candidate.path, encoding),
          isStronger: index < strongestEdited,
          isExpanded: Boolean(settings.expand),
          mustBeNamed: fileOfMode(candidate.path, settings) !== candidate.path,
        }
      : [],
  );
}
