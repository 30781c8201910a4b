// What init knows about a loader that it replaces, and what one use of that loader asks for.
import type { Disk } from "../../../core/resolve/disk";
import type { Options } from "../../../core/resolve/options/types";
import type { ProgramCall } from "../../../integrations/commands/programs";
import type { Word } from "../../../integrations/commands/words";

/** Each has one file here, and one line in list.ts. The rest of init names none of them. */
export interface Loader {
  /** For messages. */
  name: string;
  packageName: string;
  /** The commands that start it. */
  programs?: string[];
  /** The modules that start it when Node is given one with `-r`. */
  preloads?: string[];
  /** What it does when no flag says otherwise. */
  defaults: Pick<OldCall, "override" | "expand" | "requiresFiles">;
  /** The environment variables from which it takes settings. */
  settings?: RegExp;
  /** Whether its preload may ignore arguments such as `dotenv_config_path=`, which envtree's reads. */
  mayIgnoreArguments?(major: number | undefined): boolean;
  /** Fills the call from the words that follow the program's name. */
  readCommand?(call: OldCall, words: Word[]): LoaderWords;
  /** Throws if the call depends on something that init cannot compare. */
  refuseUnprovable?(call: OldCall, disk: Disk): void;
  /** For a loader that searches parent directories: the files that it loads, in order. Any other defaults to `.env`. */
  findFiles?(call: OldCall, nodeEnv: string | undefined, disk: Disk): OldFile[];
  /** For a loader whose grammar is not dotenv's. */
  readLines?(text: string, major: number | undefined): OldDefinition[];
  /** Where it expands references in a way of its own. */
  expansion?(major: number | undefined): ExpansionRules;
}

/** The part of a command line that belongs to the loader. */
export interface LoaderWords {
  /** How many words it has. */
  length: number;
  /** The words of the program that stand inside it, as in `dotenv npx -- prisma`. */
  displaced: Word[];
}

export interface ExpansionRules {
  /** The lines that a reference sees. By default those of its own file and of the files before it. */
  sees?: "earlierLines" | "allFiles";
  /** A value in single quotes is not expanded. */
  keepsSingleQuoted?: boolean;
  /** It expands each key once, and those that the shell has before the others. */
  expandsShellKeysFirst?: boolean;
  /** It also expands the variables that it inherits. */
  expandsShell?: boolean;
  /** An empty value loses to a weaker one. */
  skipsEmptyValues?: boolean;
}

/** Text from a script: what the program gets, and how it was typed. */
export interface ScriptText {
  text: string;
  raw: string;
}

export interface OldCall {
  loader: Loader;
  /** The loader's major version, where the repository tells it. */
  major: number | undefined;
  /** Where the loader is started. */
  directory: string;
  /** The variables that the script and its caller set for the loader. */
  assignments: Record<string, string>;
  /** In the order given. Only a loader that searches may have none. */
  files: ScriptText[];
  /** The script names no file, and `files` holds the loader's default. */
  isFileDefault?: boolean;
  /** The mode whose variants of each file are loaded too. An empty one adds only the `.local` variant. */
  cascade?: ScriptText;
  /** The `NAME=value` of each `-v`. */
  variables: ScriptText[];
  override: boolean;
  expand: boolean;
  /** The loader stops if a file is missing. */
  requiresFiles: boolean;
  /** Where it expands references in the command's words, the names that they use. */
  namesInArguments?: string[];
  /** What the command leads to, from which envtree takes its mode. */
  programs: ProgramCall[];
  /** The flags of a loader's search. envtree has the same ones. */
  search: { flags: string[]; options: Options };
}

/** Where and with which variables a call starts. */
export type LoaderContext = Pick<OldCall, "directory" | "assignments" | "variables" | "programs">;

export interface OldFile {
  path: string;
  /** Its values replace those that are set already. */
  overrides: boolean;
}

/** Stands for a value that depends on the loader's version, or that it fetches or decrypts. */
export const UNSURE = Symbol("unsure");
export type OldValue = string | typeof UNSURE;

/** One line of a file, before expansion. */
export interface OldDefinition {
  key: string;
  value: OldValue;
  isSingleQuoted: boolean;
}

/** Stands for a value that only the shell knows. */
export const SHELL_VALUE = "from-the-shell";

export function variablesOf({ variables }: LoaderContext): Record<string, string> {
  return Object.fromEntries(variables.map(({ text }) => text.split(/=(.*)/s, 2)));
}

/** Why a use of a loader stays as it is. The message holds no value. */
export class Untranslatable extends Error {}
