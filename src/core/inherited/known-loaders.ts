// The tools that read .env files before envtree runs, and show that they are running.
import path from "node:path";
import type { LookUp } from "./shell";

/** How a loader expands. Without `references`, it leaves a value as it is written. */
export interface Dialect {
  /** Finds the references that it expands. The groups are `name` and, if it knows fallbacks, `operator` and `word`. */
  references?: RegExp;
  /** It leaves a reference to an unset name as it is written, where other tools drop it. */
  keepsUnsetReferences?: boolean;
}

/** What a tool's loader has put into the environment of this process, before envtree ran. */
export interface EarlierLoad extends Dialect {
  /** The tool's name, for `--debug`. */
  tool: string;
  /** The absolute paths of the files that it looked for, strongest first. */
  files: string[];
  /** Those of them that the user picked for this run, as with `--env-file`. */
  picked?: string[];
  /** Whether it set this variable, for a tool that keeps a record. */
  hasSet?(key: string): boolean;
  /** Takes a variable off that record, so that the tool does not write over envtree's value later. */
  release?(key: string): void;
}

/** Gives undefined unless the tool is running. `directory` is where envtree starts its walk. */
type EarlierLoader = (shell: LookUp, directory: string) => EarlierLoad | undefined;

/** The references of dotenv-expand 12, which Vite and Nx use. */
export const DOTENV_EXPAND_REFERENCES =
  /\$(?:\{(?=[^}]+\})|(?=[A-Za-z_]))(?<name>\w*)(?:(?<=\{\w*)(?:(?<operator>:?[-+?])(?<word>(?:\$\{[^}]*\}|[^}])*))?\})?/g;

/** The references of Bun. As in dotenv-expand before 12, a name may start with a digit. */
export const BUN_REFERENCES =
  /\$\{?(?<name>\w*)(?:(?<=\{\w*)(?:(?<operator>:?[-+?])(?<word>(?:\$\{[^}]*\}|[^}])*))?\})?/g;

/** The values of a flag such as `--env-file`, the last first. */
function filesNamedBy(flag: RegExp, words: readonly string[]): string[] {
  return words
    .flatMap((word, at) => {
      const [name = "", value = words[at + 1]] = word.split(/=(.*)/s);
      return (flag.test(name) && value) || [];
    })
    .reverse();
}

/** The files that Next.js reads in a mode, strongest first. Expo has taken over its rule. */
export function filesOfMode(mode: string): string[] {
  return [`.env.${mode}.local`, ...(mode === "test" ? [] : [".env.local"]), `.env.${mode}`, ".env"];
}

export const NX_ROOT_FILES = [".env.local", ".local.env", ".env"];

/** Bun reads the files of the current directory, unless `--env-file` names others. */
const bunLoader: EarlierLoader = (shell) => {
  if (!process.versions.bun || process.execArgv.includes("--no-env-file")) return undefined;
  const picked = filesNamedBy(/^--env-file$/, process.execArgv).flatMap((list) => list.split(",").reverse());
  const mode = shell("BUN_ENV") ?? shell("NODE_ENV");
  const names = picked.length ? picked : filesOfMode(mode === "production" || mode === "test" ? mode : "development");
  const files = names.map((name) => path.resolve(name));
  return { tool: "Bun", files, picked: picked.length ? files : [], references: BUN_REFERENCES };
};

/** Expo reads the app's files before its config, and lists the keys that it has set in a variable, as JSON. */
const expoLoader: EarlierLoader = (shell, directory) => {
  const keys = shell("__EXPO_ENV_LOADED");
  if (!keys) return undefined;
  return {
    tool: "Expo",
    files: filesOfMode(shell("NODE_ENV") ?? "development").map((name) => path.join(directory, name)),
    references: /\$(?!\()\{?(?<name>[\w.]+)(?:(?<operator>:?-)(?<word>(?:\$\{[^}]*\}|[^}])+))?\}?/g,
    hasSet: (key) => keys.includes(JSON.stringify(key)),
    // In development, a browser gets each key on Expo's two records straight from the file, and an edit sets it again.
    release(key) {
      const { env } = process;
      env.__EXPO_ENV_LOADED = env.__EXPO_ENV_LOADED?.replace(JSON.stringify(key), '""');
      Reflect.get(globalThis, Symbol.for("@expo/env.originalEnvBackup.v1"))?.get(env)?.delete(key);
      env.EXPO_NO_DOTENV = "1";
    },
  };
};

/** Node reads only the files that `--env-file` names, and expands nothing. */
const nodeLoader: EarlierLoader = () => {
  if (!process.execArgv.length || process.versions.bun) return undefined;
  const files = filesNamedBy(/^--env-file(?:-if-exists)?$/, process.execArgv).map((name) => path.resolve(name));
  return files.length ? { tool: "Node", files, picked: files } : undefined;
};

interface NuxtGlobals {
  __nuxt_cli__?: unknown;
  /** The keys that c12, Nuxt's loader, has set. It sets them again each time it runs, as it does after the config. */
  __c12_dotenv_vars__?: Map<object, Set<string>>;
}

/** Nuxt reads the app's .env before its config, or the files that `--dotenv` names. */
const nuxtLoader: EarlierLoader = (_, directory) => {
  const { __nuxt_cli__: cli, __c12_dotenv_vars__: records } = globalThis as NuxtGlobals;
  if (!cli && !records) return undefined;
  const keys = records?.get(process.env);
  const picked = filesNamedBy(/^--dotenv$/, process.argv).map((name) => path.resolve(directory, name));
  return {
    tool: "Nuxt",
    files: picked.length ? picked : [path.join(directory, ".env")],
    picked,
    references: /\$\{?(?<name>\w+)(?:(?<=\{\w*)(?:(?<operator>:?-)(?<word>(?:\$\{[^}]*\}|[^}])*))?\})?/g,
    keepsUnsetReferences: true,
    hasSet: (key) => keys?.has(key) ?? true,
    release: (key) => keys?.delete(key),
  };
};

/** A `runtime` input runs at the workspace's root, which it is not told. In Nx 21 it gets the root's files alone. */
const nxInputLoader: EarlierLoader = (shell) => {
  if (!shell("NX_CLI_SET") || shell("NX_WORKSPACE_ROOT")) return undefined;
  const files = [".local.env", ".env.local", ".env"].map((name) => path.resolve(name));
  return { tool: "Nx", files, picked: files.slice(0, 1), references: DOTENV_EXPAND_REFERENCES };
};

/** Nx reads the files of a task's project, and then those of the workspace's root. */
const nxLoader: EarlierLoader = (shell, directory) => {
  const root =
    shell("NX_LOAD_DOT_ENV_FILES") === "true" && (shell("NX_WORKSPACE_ROOT") ?? (shell("NX_CLI_SET") && process.cwd()));
  if (!root) return undefined;
  const target = shell("NX_TASK_TARGET_TARGET") ?? "";
  const configuration = shell("NX_TASK_TARGET_CONFIGURATION");
  const ofTask = (configuration ? [`${target}.${configuration}`, configuration, target] : [target]).flatMap((name) => [
    `.env.${name}.local`,
    `.env.${name}`,
    `.${name}.local.env`,
    `.${name}.env`,
  ]);
  const placed = (names: string[]): string[] =>
    [directory, root].flatMap((place) => names.map((name) => path.join(place, name)));
  return {
    tool: "Nx",
    files: placed([...ofTask, ...NX_ROOT_FILES]),
    picked: placed([...ofTask, ".local.env"]),
    references: DOTENV_EXPAND_REFERENCES,
  };
};

export function runningLoaders(shell: LookUp, directory: string): EarlierLoad[] {
  const loaders = [bunLoader, expoLoader, nodeLoader, nuxtLoader, nxLoader, nxInputLoader];
  return loaders.flatMap((loader) => loader(shell, directory) ?? []);
}

/** The files that Vite reads in a mode, strongest first. */
export function viteFilesOf(mode: string): string[] {
  return [`.env.${mode}.local`, `.env.${mode}`, ".env.local", ".env"];
}

/** Vite's `loadEnv` sets no variable, but React Router, Astro, Vitest and many configs copy its result to process.env. */
export function viteLoad(directory: string, mode: string, hasSet?: (key: string) => boolean): EarlierLoad {
  const files = viteFilesOf(mode).map((name) => path.join(directory, name));
  return { tool: "Vite", files, references: DOTENV_EXPAND_REFERENCES, hasSet };
}
