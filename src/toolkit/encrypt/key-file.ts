// Changes .env.keys. A key is added or retired, and only a retired one is ever removed.
import path from "node:path";
import { EnvText } from "../../core/edit/env-text";
import { repositoryRoot } from "../../core/resolve/git/repository";
import type { Settings } from "../../core/resolve/options/settings";
import { changeFile } from "../../core/safe-writes/change";
import { readText } from "../../core/safe-writes/files";
import { realPath } from "../../core/safe-writes/system";
import { KEYS_FILE, PRIVATE_NAME } from "../../core/secrets/encryption/format";
import { type Keyring, storedKeysIn } from "../../core/secrets/encryption/keyring";
import { bareKey, type PrivateKey } from "../../core/secrets/encryption/private-key";
import { replaceValues } from "../../core/secrets/encryption/values";
import { storeOf } from "../../core/secrets/store-references";
import { EnvtreeError } from "../../core/support/errors";
import { absolutePath, isHome, isWithin } from "../../core/support/paths";
import type { Variable } from "../../core/syntax/tokenizer";
import { valueIn } from "../../core/syntax/value";
import { isInIndex, repositoryOf } from "../../integrations/workspace/git/git";
import { keepOutOfGit } from "../../integrations/workspace/git/ignore";
import { workspaceAround } from "../../integrations/workspace/workspace";

const HEADING =
  "# Private keys for the encrypted .env files. Never commit this file, and keep a copy somewhere safe.\n";
const RETIRED = /^# retired: the key of ([\da-f]+)(?:\r?\n|$)/gm;

export interface NewKey {
  keysFile: string;
  name: string;
  privateKey: string;
}

/** `keysFile`, else the nearest .env.keys, else one at the workspace's root if the walk reaches it, else one here. */
export function keysFileFor(settings: Settings): string {
  const { keysFile, cwd, walk, disk } = settings;
  if (keysFile) return checkMayHoldKeys(absolutePath(keysFile, cwd), settings);
  const above = walk.directories.filter((directory) => isWithin(directory, cwd));
  const nearest = above
    .map((directory) => path.join(directory, KEYS_FILE))
    .find((file) => disk.hasFile(file) && !disk.isUntrusted(file));
  const workspace = nearest ? undefined : workspaceAround(cwd, disk);
  const root = workspace?.isMonorepo && workspace.root.directory;
  const chosen = nearest ?? path.join(root && above.includes(root) ? root : cwd, KEYS_FILE);
  if (!disk.isUntrusted(chosen)) return checkMayHoldKeys(chosen, settings);
  throw new EnvtreeError("FILE_PROTECTED", 'belongs to another user. Remove it, or set "keysFile".', { file: chosen });
}

/** A stranger's package.json can name any file as `keysFile`, and their .env.keys can be a link to any. */
function checkMayHoldKeys(file: string, { cwd, disk }: Settings): string {
  if (!disk.isOrdinaryFile(file)) return file;
  const real = realPath(file);
  const root = realPath(repositoryRoot(cwd, disk) ?? cwd);
  // A home directory may be a repository too.
  const isInRepository = !isHome(root) && isWithin(root, real) && !isWithin(path.join(root, ".git"), real);
  if (isInRepository || path.basename(real) === KEYS_FILE) return file;
  const present = new EnvText(readText(file));
  if (!present.text.trim() || storedKeysIn(file, present).length) return file;
  const message =
    "is outside the repository and holds no private key, so none is added. Name a new file with --keys-file.";
  throw new EnvtreeError("FILE_PROTECTED", message, { file: real });
}

/** Whether the file's private key is here, or may be in a secret store, which is not asked. */
export function hasPrivateKey(keyring: Keyring): boolean {
  return keyring.ownKey() !== undefined || keyring.stored().some(({ hex }) => storeOf(hex));
}

/** Returns once the keys are ignored by git and synced to the disk, so that values may depend on them. */
export function storeKeys(file: string, keys: NewKey[], settings: Settings): void {
  hideFromGit(file, settings);
  addKeysTo(file, keys);
}

export function addKeysTo(file: string, keys: NewKey[]): void {
  const add = (text: string): string => {
    const envText = new EnvText(text || HEADING);
    const forms = new Map<Variable, string>();
    const lines: string[] = [];
    for (const name of new Set(keys.map((key) => key.name))) {
      // Files of one name in several packages share a variable, which is then a list. dotenvx reads its last line.
      const others = storedKeysIn(file, envText).flatMap(
        (stored) => (stored.name === name && bareKey(stored.hex)) || [],
      );
      const added = keys.flatMap((key) => (key.name === name ? key.privateKey : []));
      const list = [...new Set([...added.reverse(), ...others])].join(",");
      const last = envText.definitions.get(name);
      if (last && holdsOnlyKeys(envText, last) && valueIn(envText.text, last))
        forms.set(last, last.quote + list + last.quote);
      else lines.push(`${name}=${list}`);
    }
    return withLines(String(replaceValues(envText, forms)), lines);
  };
  changeFile(file, add, { create: true, makePrivate: true, allowPlain: true });
}

/** A line with anything else, such as a reference to a secret store, is the user's and is never rewritten. */
function holdsOnlyKeys(envText: EnvText, variable: Variable): boolean {
  return valueIn(envText.text, variable)
    .split(",")
    .every((item) => !item.trim() || bareKey(item));
}

function hideFromGit(given: string, { disk }: Settings): void {
  const file = realPath(given);
  if (isInIndex(file, disk)) {
    const message =
      "is tracked by git, so no private key is put in it. Use git rm --cached, or name another with --keys-file.";
    throw new EnvtreeError("FILE_PROTECTED", message, { file });
  }
  // A directory of .env files may become a repository later, but one that `keysFile` names is not ours to fill.
  if (path.basename(file) === KEYS_FILE) keepOutOfGit(file, disk, KEYS_FILE);
  else if (repositoryOf(path.dirname(file), disk)) keepOutOfGit(file, disk);
}

/** Notes, by its public key, that a private key was replaced. It goes on opening old values. */
export function retireKeys(file: string, publicKeys: string[]): void {
  const marks = [...new Set(publicKeys)].map((hex) => `# retired: the key of ${hex}`);
  changeFile(file, (text) =>
    withLines(
      text,
      marks.filter((mark) => !text.includes(mark)),
    ),
  );
}

export function retiredPublicKeysIn(text: string): string[] {
  return [...text.matchAll(RETIRED)].map(([, publicKey = ""]) => publicKey);
}

/** Removes keys and their marks, and gives the names that they had. */
export function removeKeysFrom(file: string, keys: PrivateKey[], dryRun?: boolean): string[] {
  const names = new Set<string>();
  const removed = new Set(keys.map(({ hex }) => hex));
  const removedPublicKeys = new Set(keys.flatMap(({ publicKeys }) => publicKeys));
  const remove = (text: string): string => {
    const envText = new EnvText(
      text.replace(RETIRED, (line, publicKey) => (removedPublicKeys.has(publicKey) ? "" : line)),
    );
    const forms = new Map<Variable, string>();
    for (const variable of envText.variables.filter(({ key }) => key.startsWith(PRIVATE_NAME))) {
      const listed = valueIn(envText.text, variable).split(",");
      const kept = listed.filter((item) => !removed.has(bareKey(item) ?? ""));
      if (kept.length === listed.length || !holdsOnlyKeys(envText, variable)) continue;
      names.add(variable.key);
      forms.set(variable, variable.quote + kept.join(",").trim() + variable.quote);
    }
    return forms.size ? String(replaceValues(envText, forms)) : text;
  };
  changeFile(file, remove, { dryRun, allowPlain: true });
  return [...names];
}

function withLines(text: string, lines: string[]): string {
  const lineEnd = lines.length && /[^\n]$/.test(text) ? "\n" : "";
  return text + new EnvText(text).withOwnLineEnds(lineEnd + lines.map((line) => `${line}\n`).join(""));
}
