// Collects the secrets of every package and mode.

import path from "node:path";
import { shellFrom } from "../../core/inherited/shell";
import type { EnvFile } from "../../core/resolve/env-file";
import { evaluate } from "../../core/resolve/evaluate";
import { placeInMainCheckout } from "../../core/resolve/git/main-worktree";
import type { Settings } from "../../core/resolve/options/settings";
import { filesToLoad } from "../../core/resolve/rank";
import { exampleFilesIn } from "../../core/resolve/scope/example-files";
import { defaultWalk } from "../../core/resolve/walk";
import { evaluateWithSecrets, fetchingKeys } from "../../core/resolve/with-secrets";
import { isEncrypted, KEYS_FILE } from "../../core/secrets/encryption/format";
import { Keyring, keyFilesFor, storedKeysIn } from "../../core/secrets/encryption/keyring";
import { STORE_SCHEME, storeOf } from "../../core/secrets/store-references";
import { EnvtreeError } from "../../core/support/errors";
import { toList } from "../../core/support/paths";
import { MASK } from "../../core/support/printable";
import { namesIn } from "../../core/support/read-bytes";
import { expandsIn } from "../../core/syntax/quote";
import { looksLikeTemplate, unescapeDollars } from "../../core/syntax/template";
import { ENCRYPTED_PREFIX, valueIn } from "../../core/syntax/value";
import { envFilesIn, toolFileKindOf } from "../../integrations/workspace/env-files";
import { namedExample } from "../../integrations/workspace/examples/examples";
import { ContractCache, contractIn } from "../contract/contract";
import { placeholdersOfExample, placeholdersOfSharedFile } from "./placeholders";
import type { SecretList } from "./secret-list";

export interface Gathered {
  list: SecretList;
  /** The files that the secrets came from. */
  sources: string[];
  /** Every key that a file or an example has. */
  keys: Set<string>;
  /** Files that could not be read. */
  failures: EnvtreeError[];
  /** Files with encrypted values that could not be decrypted. */
  undecrypted: string[];
  /** The keys whose secrets are in a store, and were not fetched. */
  unfetched: Set<string>;
}

export function gatherSecrets(settings: Settings, directories: string[], list: SecretList, fetches = false): Gathered {
  const { disk, encoding } = settings;
  const gathered: Gathered = {
    list,
    sources: [],
    keys: new Set(),
    failures: [],
    undecrypted: [],
    unfetched: new Set(),
  };
  const { keys, failures } = gathered;
  /** What cannot be read is noted, and does not keep the rest from being read. */
  const fromEach = <Item, Result>(items: Item[], read: (one: Item) => Result | Result[]): Result[] =>
    [...new Set(items)].flatMap((one) => {
      try {
        return read(one);
      } catch (error) {
        if (!(error instanceof EnvtreeError)) throw error;
        if (!failures.some(({ file }) => file === error.file)) failures.push(error);
        return [];
      }
    });
  const readAll = (files: string[]): EnvFile[] => fromEach(files, (file) => disk.envFile(file, encoding));
  const isFile = (file: string): boolean => disk.isOrdinaryFile(file);

  const inMainCheckout = directories.flatMap((directory) => placeInMainCheckout(directory, settings) ?? []);
  const chosen = filesToLoad(settings);
  const others = fromEach([...directories, ...inMainCheckout], (directory) => envFilesIn([directory], settings));
  const inToolsFormat = fromEach([...directories, ...inMainCheckout], (directory) =>
    namesIn(directory).flatMap((name) => (toolFileKindOf(name) ? path.join(directory, name) : [])),
  ).filter(isFile);
  const toolFiles = (kind: string): string[] =>
    inToolsFormat.filter((file) => toolFileKindOf(path.basename(file)) === kind);
  const files = readAll([...chosen, ...others, ...toolFiles("secrets")]);
  const exampleFiles = fromEach(directories, (directory) => exampleFilesIn(directory, disk));
  const examples = readAll(
    [...exampleFiles, ...toolFiles("example"), ...toList(namedExample(settings)?.file)].filter(isFile),
  );
  const keyFiles = [
    ...[path.join(settings.cwd, ".env"), ...chosen, ...others].flatMap((file) => keyFilesFor(file, settings)),
    ...directories.map((directory) => path.join(directory, KEYS_FILE)),
  ].filter(isFile);

  list.context.files = [...files, ...examples];
  const contracts = new ContractCache();
  for (const { fields, secrets } of examples.map((example) => contractIn(example, contracts))) {
    for (const key of secrets) list.declared.add(key);
    for (const key of fields.keys()) keys.add(key);
  }
  for (const example of examples) list.addPlaceholders(placeholdersOfExample(example, list.declared, disk));
  for (const file of files) list.addPlaceholders(placeholdersOfSharedFile(file, list.declared, disk));

  fromEach(files, (file) => addFile(file, fetches ? fetchingKeys(settings) : settings, gathered, fetches));
  for (const file of readAll(keyFiles)) for (const { name, hex } of storedKeysIn(file.path, file)) list.add(name, hex);
  gathered.sources = [...new Set([...chosen, ...others, ...toolFiles("secrets"), ...keyFiles])];
  return gathered;
}

/** CI often has the secrets in the shell alone. */
export function addFromShell({ list }: Gathered, keys: Iterable<string>, { shell }: Settings): void {
  for (const key of keys) {
    const value = shell(key);
    if (value && !value.startsWith(ENCRYPTED_PREFIX)) list.add(key, value);
  }
}

function addFile(file: EnvFile, start: Settings, gathered: Gathered, fetches: boolean): void {
  const { list, keys, undecrypted } = gathered;
  const cwd = path.dirname(file.path);
  const directories = [...new Set([...defaultWalk(cwd, start.disk).directories, ...start.walk.directories])];
  const settings = { ...start, walk: { ...start.walk, directories } };
  const keyring = new Keyring(file.path, file, settings);
  let expanded: Record<string, string> | undefined;
  const inStores = new Set<string>();
  for (const variable of file.variables) {
    const { key, quote, isPasted } = variable;
    if (isPasted) list.add(MASK, key, { file, isCertain: true });
    else keys.add(key);
    const wasEncrypted = isEncrypted(file.text, variable);
    const text = wasEncrypted ? keyring.open(variable).plaintext : valueIn(file.text, variable);
    if (text === undefined && !undecrypted.some((one) => start.disk.isSameFile(one, file.path)))
      undecrypted.push(file.path);
    if (text === undefined || isPasted) continue;
    if (storeOf(text)) {
      inStores.add(key);
      continue;
    }
    const add = (value: string): void =>
      wasEncrypted ? list.addDecrypted(key, value, file) : list.add(key, value, { file });
    const isTemplate = expandsIn(quote, settings.expand) && looksLikeTemplate(text);
    // A bare $ may be part of a password that was not meant as a reference.
    if (!isTemplate || !/\$\{|^\$\w+$/.test(text)) {
      for (const value of new Set([text, unescapeDollars(text)])) add(value);
    }
    if (!isTemplate) continue;
    expanded ??= valuesOf(file, settings);
    const value = expanded[key] ?? "";
    if (storeOf(value)) inStores.add(key);
    else if (!STORE_SCHEME.test(value)) add(value);
  }
  // A private key that came from a store is as secret as one in .env.keys.
  if (fetches) for (const { name, hex } of keyring.ownKeys()) list.add(name, hex);
  if (inStores.size) addFromStores(file, inStores, settings, gathered, fetches);
}

/** The shell may hold a reference's secret already, as it does inside a run. */
function addFromStores(
  file: EnvFile,
  keys: Set<string>,
  settings: Settings,
  gathered: Gathered,
  fetches: boolean,
): void {
  const around = { ...settings, path: "", strategy: "cascade", scoped: false } as const;
  const files = [...new Set([file.path, ...evaluate(around).resolution.files])];
  const fetching = { isNeeded: (key: string) => keys.has(key), isOffline: !fetches };
  const { resolution, failures } = evaluateWithSecrets({ ...around, path: files, defaults: false }, fetching);
  for (const key of keys) {
    const value = resolution.env[key] ?? "";
    if (storeOf(value)) gathered.unfetched.add(key);
    else gathered.list.addDecrypted(key, value, file);
  }
  const failure = fetches && failures.find(({ code }) => code === "SECRET_UNAVAILABLE");
  if (failure) throw failure;
}

/** The file's values, with its references filled in from the files around it. */
function valuesOf(file: EnvFile, settings: Settings): Record<string, string> {
  const around = evaluate({ ...settings, path: "", strategy: "cascade", scoped: false }).resolution.env;
  const shell = shellFrom((key) => around[key] ?? settings.shell(key), settings.shell.keys);
  return evaluate({ ...settings, path: file.path, override: true, defaults: false, pinned: [], shell }).resolution.env;
}
