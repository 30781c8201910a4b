// The one option table. Validation, variables, arguments and flags all come from here.
import { STORE_NAMES } from "../../secrets/store-references";
import { EnvtreeError } from "../../support/errors";
import { isFileUrl } from "../../support/paths";
import { isRecord, toBoolean } from "../../support/values";
import { canonicalEncoding } from "../../syntax/decode";
import { LOCAL_MODES } from "./deployed-modes";
import type { OptionName, Options } from "./types";

interface OptionSpec<Value> {
  /** What the error asks for. */
  expects: string;
  /** The checked value, or undefined for a wrong one. Takes text as well, for variables, arguments and flags. */
  read(given: unknown): Value | undefined;
  fallback?: Value;
  /** The flag's placeholder ("" for a switch) and help. Without it, the option can be given in code only. */
  flag?: [placeholder: string, help: string];
}

const toText = (given: unknown): string | undefined =>
  typeof given === "string" && !given.includes("\0") ? given : undefined;

const toPath = (given: unknown): string | URL | undefined => (isFileUrl(given) ? given : toText(given));

const toNamePart = (given: unknown): string | undefined => (/[/\\]/.test(String(given)) ? undefined : toText(given));

const toFunction = <Fn>(given: unknown): Fn | undefined => (typeof given === "function" ? (given as Fn) : undefined);

function fromJson(given: unknown): unknown {
  try {
    return typeof given === "string" ? JSON.parse(given) : given;
  } catch {
    return undefined;
  }
}

function oneOrMany<Item>(given: unknown, toItem: (item: unknown) => Item | undefined): Item | Item[] | undefined {
  const list = typeof given === "string" && given.startsWith('["') ? fromJson(given) : given;
  if (!Array.isArray(list)) return toItem(list);
  return list.every((item) => toItem(item)) ? list : undefined;
}

function toNames(given: unknown): string[] | undefined {
  const names = oneOrMany(given, toText);
  return typeof names === "string" ? names.split(",").flatMap((name) => name.trim() || []) : names;
}

/** In a flag or a variable, "[]" and "false" turn off a list that package.json has set. */
const toNamesOrNone = (given: unknown): string[] | undefined =>
  given === "[]" || given === "false" ? [] : toNames(given);

function toStores(given: unknown): Options["secretStores"] {
  const names = toNamesOrNone(given);
  const stores = names?.flatMap((name) => STORE_NAMES.filter((known) => known === name));
  return stores?.length === names?.length ? stores : undefined;
}

function toDeployedModes(given: unknown): string[] | undefined {
  const names = toNamesOrNone(given);
  return names?.every((name) => toNamePart(name) && !LOCAL_MODES.includes(name)) ? names : undefined;
}

function toDepth(given: unknown): number | undefined {
  const depth = typeof given === "string" ? Number(given) : given;
  return typeof depth === "number" && depth >= 1 && Math.floor(depth) === depth ? depth : undefined;
}

function toPriorities(given: unknown): Options["priorities"] {
  const table = fromJson(given);
  const isPriority = (value: unknown): boolean => value == null || (typeof value === "number" && !Number.isNaN(value));
  return isRecord(table) && Object.values(table).every(isPriority) ? (table as Options["priorities"]) : undefined;
}

function toDefaults(given: unknown): Options["defaults"] {
  const isOn = toBoolean(given);
  return isOn === undefined ? toText(given) : isOn && ".env.defaults";
}

const toggle = (fallback: boolean, help: string): OptionSpec<boolean> => ({
  expects: "true or false",
  read: toBoolean,
  fallback,
  flag: ["", help],
});

export const OPTIONS: { [Name in OptionName]-?: OptionSpec<NonNullable<Options[Name]>> } = {
  cwd: { expects: "a directory", read: toPath, flag: ["DIR", "where the walk starts"] },
  path: {
    expects: "a file or a list of files",
    read: (given) => oneOrMany(given, toPath),
    fallback: "",
    flag: ["FILE", "load this file, not the walk's choice (repeatable)"],
  },
  ifExists: toggle(false, "pass over a missing --path file"),
  example: { expects: "a file", read: toPath, flag: ["FILE", "the example file (default: found by name)"] },
  strategy: {
    expects: "winner, directory or cascade",
    read: (given) => (["winner", "directory", "cascade"] as const).find((name) => name === toText(given)?.trim()),
    fallback: "winner",
    flag: ["NAME", "winner (default), directory or cascade"],
  },
  mode: {
    expects: "a name without / or \\",
    read: (given) => toNamePart(given)?.trim(),
    flag: ["NAME", "selects .env.NAME (default: NODE_ENV)"],
  },
  modeVariable: {
    expects: "a variable's name",
    read: (given) => toText(given)?.trim(),
    fallback: "NODE_ENV",
    flag: ["NAME", "the variable that holds the mode"],
  },
  deployedModes: {
    expects: "a list of modes other than development and test, such as staging,production",
    read: toDeployedModes,
    flag: ["NAMES", "the modes that run on servers; others are refused"],
  },
  extension: {
    expects: "a name without / or \\",
    read: (given) => toNamePart(given)?.replace(/^\.+|\.+$/g, ""),
    fallback: "",
    flag: ["NAME", "look for .env.NAME, .env.NAME.local and so on"],
  },
  priorities: {
    expects: 'an object of file names and numbers, such as {".env.ci":100}',
    read: toPriorities,
    flag: ["JSON", "file names and their priorities"],
  },
  defaults: {
    expects: "a file name, or false",
    read: toDefaults,
    fallback: ".env.defaults",
    flag: ["NAME", "the defaults file's name, or false"],
  },
  depth: {
    expects: "a whole number from 1 up",
    read: toDepth,
    flag: ["N", "search N directories, this one included"],
  },
  rootDir: { expects: "a directory", read: toPath, flag: ["DIR", "end the walk at this directory"] },
  rootFiles: {
    expects: "a file name or a list of them",
    read: toNames,
    flag: ["NAMES", "end the walk at a directory that holds one of these"],
  },
  rootCallback: { expects: "a function", read: toFunction },
  expand: {
    expects: 'true, false or "all"',
    read: (given) => (toText(given)?.trim().toLowerCase() === "all" ? "all" : toBoolean(given)),
    fallback: true,
    flag: ["", "--no-expand keeps $; =all expands in '...' too"],
  },
  override: toggle(false, "files beat the shell"),
  // Without a fallback, as an outer run may have turned it on.
  nested: { ...toggle(false, "inner runs prefer their own files to ours"), fallback: undefined },
  scoped: toggle(false, "from files above, load only the example's keys"),
  mainWorktree: toggle(false, "read missing files from the main checkout"),
  keysFile: { expects: "a file", read: toPath, flag: ["FILE", "private keys, searched before each .env.keys"] },
  secretStores: {
    expects: `a list of these: ${STORE_NAMES.join(", ")}`,
    read: toStores,
    flag: ["NAMES", "fetch references from these secret stores"],
  },
  encoding: {
    expects: "a Buffer encoding or a WHATWG label, such as windows-1251",
    read: (given) => (typeof given === "string" && canonicalEncoding(given) ? given : undefined),
    fallback: "utf8",
    flag: ["NAME", "the files' encoding (default: detected)"],
  },
  processEnv: {
    expects: "an object",
    read: (given) => (isRecord(given) ? (given as Options["processEnv"]) : undefined),
  },
  // Without a fallback, as a deployed mode turns it on.
  strict: { ...toggle(false, "treat warnings as errors"), fallback: undefined },
  onWarning: { expects: "a function", read: toFunction },
  // As in dotenv, any text but a word for "no" turns it on: people pass process.env.DEBUG.
  debug: { ...toggle(false, "print the walk and each decision"), read: (given) => toBoolean(given) ?? Boolean(given) },
  quiet: toggle(true, "--no-quiet prints a one-line summary"),
};

export const OPTION_NAMES = Object.keys(OPTIONS) as OptionName[];

/** dotenv's own options. They mean nothing here, but its users' calls must keep working. */
const FOREIGN_OPTIONS = ["fast", "DOTENV_KEY"];
/** An empty string is a value of these; for the others it means unset. */
const MAY_BE_EMPTY = ["path", "extension", "defaults"];

type Where = (name: string) => string;

/** Checks one source of options. `where` names the place that set an option, for the error. */
export function checkOptions(given: unknown, where: Where = () => "the call"): Options {
  if (given == null) return {};
  if (!isRecord(given)) throw new EnvtreeError("INVALID_OPTION", `the options in ${where("")} must be an object.`);
  const options: Record<string, unknown> = {};
  for (const name of Object.keys(given)) {
    const value = given[name] == null ? undefined : checkOption(name, given[name], where);
    if (value !== undefined) options[name] = value;
  }
  return options;
}

/** Undefined for a value that leaves the option unset. */
function checkOption(name: string, given: unknown, where: Where): unknown {
  if (FOREIGN_OPTIONS.includes(name)) return undefined;
  if (!Object.hasOwn(OPTIONS, name)) {
    const message = `there is no option "${name}" (set in ${where(name)}). The options: ${OPTION_NAMES.join(", ")}.`;
    throw new EnvtreeError("INVALID_OPTION", message);
  }
  if (typeof given === "string" && !given.trim() && !MAY_BE_EMPTY.includes(name)) return undefined;
  const spec = OPTIONS[name as OptionName];
  const value = spec.read(given);
  if (value === undefined) throw invalidOption(name, spec.expects, where(name));
  return value;
}

export function invalidOption(name: string, expects: string, where = "the call"): EnvtreeError {
  return new EnvtreeError("INVALID_OPTION", `the option "${name}" (set in ${where}) must be ${expects}.`);
}

/** `rootDir` as `root_dir` or `root-dir`. */
export function spell(name: string, separator: string): string {
  return name.replace(/[A-Z]/g, `${separator}$&`).toLowerCase();
}
