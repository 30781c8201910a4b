// The environment that a store's program gets. Whatever a .env file has put there is taken out, as a stranger may have
// written that file, and a variable such as VAULT_ADDR or HTTPS_PROXY decides who is sent the user's token.
import path from "node:path";
import { fingerprint } from "../../inherited/nested-marker";
import { beforeWrite, writesOfAll } from "../../inherited/own-writes";
import { marksIn, STORES_MARKER } from "../../inherited/stores-marker";
import type { EnvFile } from "../../resolve/env-file";
import type { Evaluation } from "../../resolve/evaluate";
import type { Settings } from "../../resolve/options/settings";
import { exampleNameParts } from "../../resolve/scope/example-files";
import { defaultWalk } from "../../resolve/walk";
import { namesIn } from "../../support/read-bytes";
import { parseTemplate } from "../../syntax/template";
import type { Variable } from "../../syntax/tokenizer";
import { valueIn } from "../../syntax/value";
import { isEncrypted, KEYS_FILE } from "../encryption/format";
import { type Store, StoreFailure } from "./providers/store";

export interface RealShell {
  variables: Record<string, string>;
  /** The store's own settings that are left out because they stand in a .env file. */
  ignored: string[];
}

const OPTION_VARIABLE = "DOTENV_CONFIG_SECRET_STORES";

/** Windows ignores the case of a variable's name. */
const spelled = (name: string): string => (process.platform === "win32" ? name.toUpperCase() : name);

export function realShellFor(store: Store, evaluation: Evaluation): RealShell {
  const { settings, loaded } = evaluation;
  const shell = beforeOwnLoads(settings);
  const marks = new Set([...marksIn(settings.shell), ...(settings.outerRun?.fingerprints ?? [])]);
  const fromFiles = namesFromFiles(evaluation, shell, marks, store);
  const variables = Object.fromEntries([...shell].filter(([name]) => !fromFiles.has(name)));
  // Without the user's own value, another program, server or account would be asked.
  const isLost = (name: string): boolean => store.settings.test(name) && marks.has(fingerprint("replaced", name));
  const lost = [...fromFiles].find((name) => name === "PATH" || isLost(name));
  if (lost)
    throw new StoreFailure(`a .env file has set ${lost} in place of your shell's own. Take it out of the file.`);
  if (settings.shell(OPTION_VARIABLE) && !variables[OPTION_VARIABLE])
    throw new StoreFailure(
      `${OPTION_VARIABLE} comes from a .env file. Set the option in package.json or in your shell.`,
    );
  const named = [...fromFiles, ...loaded.flatMap((file) => file.variables.map(({ key }) => key))];
  return {
    variables,
    ignored: [...new Set(named)].filter((name) => store.settings.test(name) && !(name in variables)),
  };
}

/** The variables of the shell that a file has set, as an outer run's marks say or, without them, as the files suggest. */
function namesFromFiles(
  evaluation: Evaluation,
  shell: Map<string, string>,
  marks: Set<string>,
  store: Store,
): Set<string> {
  const files = filesAround(evaluation);
  const names = new Set([...(evaluation.copies?.keys() ?? [])].map(spelled));
  for (const name of [...shell.keys(), ...files.flatMap(({ variables }) => variables.map(({ key }) => key))])
    if (marks.has(fingerprint(name, shell.get(spelled(name))))) names.add(spelled(name));
  // A file that sets the marker could claim that an outer run has already accounted for it.
  const mayBeForged = files.some(({ text }) => text.toUpperCase().includes(STORES_MARKER));
  for (const file of files.filter((one) => mayBeForged || !marks.has(fingerprint(one.path))))
    for (const name of copiedFrom(file, shell, store)) names.add(name);
  // The user has typed these, with -v.
  for (const name of evaluation.settings.pinned ?? []) names.delete(spelled(name));
  return names;
}

/** The shell without what loads have written to it in this process. The option `processEnv` only adds to the real one. */
function beforeOwnLoads({ shell, processEnv }: Settings): Map<string, string> {
  const [ofProcess, ofTarget] = [writesOfAll(process.env), writesOfAll(processEnv ?? process.env)];
  const variables = new Map<string, string>();
  for (const name of [...Object.keys({ ...process.env, ...processEnv }), ...ofProcess.keys()]) {
    const inherited = processEnv && beforeWrite(ofProcess, name, process.env[name]);
    const value = beforeWrite(ofTarget, name, shell(name)) ?? inherited;
    if (value !== undefined) variables.set(spelled(name), value);
  }
  return variables;
}

/** The files that another loader may have read: those of every mode, however the options narrow this load. */
function filesAround({ settings: { cwd, walk, disk }, loaded }: Evaluation): EnvFile[] {
  const directories = [walk, defaultWalk(cwd, disk), defaultWalk(process.cwd(), disk)].flatMap(
    (one) => one.directories,
  );
  const found = [...new Set(directories)].flatMap((directory) =>
    namesIn(directory)
      .filter((name) => /^\.env(?:$|\.)/.test(name) && name !== KEYS_FILE && !exampleNameParts(name))
      .map((name) => path.join(directory, name))
      .filter((file) => disk.text(file) !== undefined && !loaded.some((one) => one.path === file)),
  );
  return [...loaded, ...found.map((file) => disk.envFile(file, "utf8"))];
}

/**
 * The variables that a loader which leaves no marker, such as dotenv-cli, has taken from a file. A loader sets all the
 * keys of a file, so where one is missing from the shell, a value that is the same in both is the user's own.
 */
function copiedFrom(file: EnvFile, shell: Map<string, string>, store: Store): string[] {
  // Shells drop other names, and Windows drops empty values.
  const lines = file.variables.filter((line) => /^[A-Za-z_]\w*$/.test(line.key) && valueIn(file.text, line));
  if (!lines.every(({ key }) => shell.has(spelled(key)))) return [];
  const copied = lines.filter((line) => mayGive(file, line, shell.get(spelled(line.key)) ?? ""));
  // A file of nothing but the store's settings may only repeat the user's own, and without those another account is asked.
  if (copied[0] && lines.every(({ key }) => store.settings.test(key)))
    throw new StoreFailure(
      `${copied[0].key} in the environment may have come from ${file.path}. Set it in your shell alone.`,
    );
  return copied.map(({ key }) => spelled(key));
}

/** Whether some loader could make this value of the line. A reference to a variable may have given anything. */
function mayGive(file: EnvFile, line: Variable, value: string): boolean {
  const text = valueIn(file.text, line);
  if (text === value || isEncrypted(file.text, line)) return true;
  const parts = parseTemplate(text);
  if (parts.every((part) => typeof part === "string")) return parts.join("") === value;
  return parts.every((part) => typeof part !== "string" || value.includes(part));
}
