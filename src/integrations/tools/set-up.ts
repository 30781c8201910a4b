// What a tool's user should add, which `init` prints, and the set-ups that `check` knows to give wrong values.
import type { LoaderCall } from "./later-loader";

export interface SetUp {
  /** One or two sentences that say what to add, and where. */
  advice: string;
  /** The names of its config file. A final `*` stands for any ending of JavaScript or TypeScript. */
  configs?: readonly string[];
  /** It counts in each package that depends on it. By default that takes a config file, or a script that starts it. */
  isLibrary?: true;
  /** Whether nothing is left to add. By default that is so once its config mentions envtree. */
  isDone?(setUp: PackageSetUp): boolean;
  /** Says what comes out wrong, if anything does. The advice is added to it. */
  faultOf?(setUp: PackageSetUp, values: readonly ResolvedValue[]): SetUpFault | undefined;
}

/** How one package uses one tool. */
export interface PackageSetUp {
  /** The text of the tool's config file. It is empty if there is none. */
  config: string;
  /** The package's scripts, one to a line. */
  scripts: string;
  /** Where those scripts start the tool. */
  calls: readonly ScriptCall[];
  /** The names of all the programs that those scripts start under `envtree`, or with its preload. */
  startedWithEnvtree: readonly string[];
  /** The text of another file, from the package's directory. */
  textOf(file: string): string | undefined;
}

export interface ScriptCall extends LoaderCall {
  /** The `envtree` command that starts it, up to the tool's own words. Undefined if it is started without one. */
  wrapper: string[] | undefined;
}

/** A value that the package gets from a file. */
export interface ResolvedValue {
  key: string;
  value: string;
  /** The name of the file, if that is in the package's own directory, where tools look. */
  ownFile: string | undefined;
  /** Whether the value is just what its line says, with no reference, escape or encryption. */
  isAsWritten: boolean;
  /** Whether the package's source reads the key. The first call parses that source. */
  isRead(): boolean;
  /** Whether only envtree can work it out: it is encrypted, or refers to a key of a file above the package. */
  needsEnvtree: boolean;
}

export interface SetUpFault {
  /** The start of a sentence, which the keys complete. */
  message: string;
  keys: string[];
}

/** Whether a tool that expands this value would lose a part of it. */
export function holdsReference(value: string): boolean {
  return /(?<!\\)\$\{?\w/.test(value);
}

/** Whether a tool that reads only the package's own files, and decrypts nothing, goes without a value that is in use. */
export function isLostWithoutEnvtree({ ownFile, needsEnvtree, isRead }: ResolvedValue): boolean {
  return (!ownFile || needsEnvtree) && isRead();
}

/** For a tool that has no adapter, and needs none. */
export function isAlwaysWrapped({ calls }: PackageSetUp): boolean {
  return calls.every(({ mode, wrapper }) => wrapper || !mode);
}

/** Undefined if no value is affected. */
export function faultFor(message: string, values: readonly ResolvedValue[]): SetUpFault | undefined {
  return values.length ? { message, keys: values.map(({ key }) => key) } : undefined;
}
