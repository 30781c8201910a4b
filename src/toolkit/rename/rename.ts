// `rename --workspace`: one key, in every .env file and example.
import path from "node:path";
import { continuationLines } from "../../core/edit/comments";
import { EnvText } from "../../core/edit/env-text";
import { checkKey, keyNotFound } from "../../core/edit/input";
import {
  renameEverywhere,
  renameKey,
  renameReferences,
  withRenamedReferences,
} from "../../core/edit/operations/rename";
import { placeInMainCheckout, standInFor } from "../../core/resolve/git/main-worktree";
import { resolveSettings, type Settings } from "../../core/resolve/options/settings";
import type { Options } from "../../core/resolve/options/types";
import { fetchingKeys } from "../../core/resolve/with-secrets";
import type { TextChange } from "../../core/safe-writes/change";
import { type EditResult, editTexts, readText, type TextEditOptions } from "../../core/safe-writes/files";
import { realPath } from "../../core/safe-writes/system";
import { CIPHERTEXT, publicKeyOf } from "../../core/secrets/encryption/format";
import { Keyring } from "../../core/secrets/encryption/keyring";
import { encryptFor } from "../../core/secrets/encryption/values";
import { abridged } from "../../core/support/abridge";
import { EnvtreeError, inFile, type Place } from "../../core/support/errors";
import { absolutePath, toList } from "../../core/support/paths";
import { namesIn } from "../../core/support/read-bytes";
import { commentedKey } from "../../core/syntax/commented-keys";
import { expandsIn } from "../../core/syntax/quote";
import {
  directoriesOfRepository,
  envFilesIn,
  isEnvFileName,
  toolFileKindOf,
} from "../../integrations/workspace/env-files";
import { parseExampleName } from "../../integrations/workspace/examples/names";
import { workspaceAround } from "../../integrations/workspace/workspace";
import { settingsAt } from "../encrypt/targets";
import { filesUnder, LARGEST_SOURCE, sizeOf, textOf } from "../scan/source-files";
import { renameInsideEncrypted } from "./encrypted-references";

export interface Renaming {
  from: string;
  to: string;
  /** Goes on although a key has the new name already. */
  overwrite?: boolean;
}

const MAX_LISTED = 4;

/** Changes all of the files or none, and gives those that changed. */
export function renameInWorkspace(renaming: Renaming, options: Options, writeOptions: TextEditOptions): EditResult[] {
  const { from, to, overwrite } = renaming;
  [from, to].forEach(checkKey);
  if (from === to) return [];
  const start = resolveSettings(options);
  const changes = new Map<string, TextChange>();
  for (const file of filesOfWorkspace(start)) {
    const settings = fetchingKeys(settingsAt(file, options, start));
    const change = (text: string): string => String(renameInText(new EnvText(text), renaming, file, settings));
    const text = readText(standInFor(file, start) ?? file, start.encoding);
    const taken = new EnvText(text).definitions.get(to);
    // Two keys would become one, even across files. An example that has the new name only shows that it is meant.
    if (taken && !overwrite && !isExample(file)) {
      const message = `there is already a key ${to}. Choose another name, or overwrite it.`;
      throw new EnvtreeError("KEY_EXISTS", message, { file, key: to, line: taken.line });
    }
    // The others are not even locked, as they may be read-only.
    if (inFile(file, () => change(text)) !== text) changes.set(file, change);
  }
  if (!changes.size) throw keyNotFound(from);
  return editTexts(changes, writeOptions);
}

/** The lines outside the .env files that hold a name as a word. A text search misses no way of reading it. */
export function placesNaming(name: string, { cwd, disk }: Settings): Place[] {
  checkKey(name);
  const word = new RegExp(`(?<!\\w)${name.replaceAll(".", "\\.")}(?!\\w)`);
  const isWanted = (file: string): boolean => !holdsKeys(file);
  return filesUnder(workspaceAround(cwd, disk).root.directory, disk, { isWanted, isLenient: true })
    .filter((file) => sizeOf(file) <= LARGEST_SOURCE)
    .flatMap((file) => {
      const text = textOf(file);
      const lines = text.includes(name) && !text.includes("\0") ? text.split("\n") : [];
      return lines.flatMap((line, index) => (word.test(line) ? { file, line: index + 1 } : []));
    });
}

function isExample(file: string): boolean {
  const name = path.basename(file);
  return parseExampleName(name) !== undefined || toolFileKindOf(name) === "example";
}

function holdsKeys(name: string): boolean {
  return isEnvFileName(name) || isExample(name) || toolFileKindOf(name) !== undefined;
}

/** Each once, however many links lead to it. */
function filesOfWorkspace(settings: Settings): string[] {
  const { cwd, disk, example } = settings;
  const directories = directoriesOfRepository(settings, { withoutBuilds: true });
  const byName = directories.flatMap((directory) => {
    const inMainCheckout = placeInMainCheckout(directory, settings);
    const names = [...namesIn(directory), ...(inMainCheckout ? namesIn(inMainCheckout) : [])];
    return names.filter(holdsKeys).map((name) => path.join(directory, name));
  });
  const named = [...toList(settings.path ?? []), ...(example ? [example] : [])].map((file) => absolutePath(file, cwd));
  const files = [...byName, ...envFilesIn(directories, settings), ...named].filter((file) =>
    disk.isOrdinaryFile(standInFor(file, settings) ?? file),
  );
  return [...new Set(files.map((file) => (standInFor(file, settings) ? file : realPath(file))))].sort();
}

function renameInText(envText: EnvText, { from, to, overwrite }: Renaming, file: string, settings: Settings): EnvText {
  const { envText: inside, undecrypted } = renameInsideEncrypted(file, envText, [from, to], settings);
  const whole = inside.definitions.has(from)
    ? renameKey(inside, from, to, overwrite, settings.expand)
    : renameEverywhere(inside, from, to, settings.expand);
  if (!undecrypted.length) return renameInComments(whole, [from, to], new Keyring(file, whole, settings), settings);
  const message = `nothing was renamed, as ${abridged(undecrypted, MAX_LISTED)} cannot be decrypted and may refer to ${from}. Get this file's private key, or rename in each file with --file.`;
  throw new EnvtreeError("DECRYPTION_FAILED", message);
}

/** A commented-out line must still work once its `#` is removed. Prose stays as it is. */
function renameInComments(
  envText: EnvText,
  [from, to]: [string, string],
  keyring: Keyring,
  { expand }: Settings,
): EnvText {
  const names = new Map([[from, to]]);
  const renameInCiphertext = (value: string): string => {
    const plaintext = keyring.tryToOpen(value) ?? "";
    const renamed = renameReferences(plaintext, names, {});
    return renamed === plaintext ? value : encryptFor(envText, renamed, "");
  };
  const continuations = continuationLines(envText);
  const edits = envText.entries.flatMap((entry) => {
    const comment = envText.content(entry);
    if (entry.kind !== "comment" || continuations.has(entry) || !commentedKey(comment)) return [];
    const assignment = new EnvText(comment.replace(/^[#\s]+/, ""));
    return assignment.variables.slice(0, 1).flatMap((variable) => {
      const { key, keyStart, quote, valueStart, valueEnd } = variable;
      const start = envText.contentEnd(entry) - assignment.text.length;
      const written = withRenamedReferences(assignment, variable, names, expand);
      const mayHideReferences = publicKeyOf(envText) && expandsIn(quote, expand);
      const value = mayHideReferences ? written.replace(CIPHERTEXT, renameInCiphertext) : written;
      return [
        { start: start + keyStart, end: start + keyStart + key.length, text: names.get(key) ?? key },
        { start: start + valueStart, end: start + valueEnd, text: value },
      ];
    });
  });
  return envText.edit(edits);
}
