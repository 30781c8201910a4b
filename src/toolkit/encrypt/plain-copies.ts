// Where a value can still be read after its file was encrypted.
import { EnvText } from "../../core/edit/env-text";
import { placeInMainCheckout } from "../../core/resolve/git/main-worktree";
import { listBackups } from "../../core/safe-writes/backups";
import { readText } from "../../core/safe-writes/files";
import { plainVariables } from "../../core/secrets/encryption/values";
import type { History } from "./in-git";
import type { Target } from "./targets";

/** `staged` is the text that git's index has. */
export function notesOnPlainCopies(
  { file, settings }: Target,
  keys: string[],
  staged: EnvText | undefined,
  { texts, failure }: History = { texts: [] },
): string[] {
  if (!keys.length) return [];
  const holdsPlain = (text: string): boolean => plainVariables(new EnvText(text)).some(({ key }) => keys.includes(key));
  const isPlain = (copy: string): boolean => holdsPlain(readText(copy, settings.encoding));
  const notes: string[] = [];

  if (listBackups(file).some((backup) => isPlain(backup.path))) {
    notes.push("older backups hold plain values. Remove them with envtree backup delete --file, and this file's name.");
  }
  const inMainCheckout = placeInMainCheckout(file, settings);
  if (inMainCheckout && settings.disk.find(inMainCheckout)?.target?.isFile() && isPlain(inMainCheckout)) {
    notes.push("the main checkout's copy of it holds plain values. Encrypt that one there.");
  }
  if (texts.some(holdsPlain)) {
    notes.push("git's history holds plain values. Change those secrets: encrypting cannot take them back.");
  }
  if (staged && holdsPlain(staged.text)) {
    notes.push("git's index holds plain values. Add the file again before you commit.");
  }
  if (failure && failure.kind !== "absent") {
    notes.push(`git's history could not be searched for plain values. ${failure.message}`);
  }
  return notes.map((note) => `${file}: ${note}`);
}
