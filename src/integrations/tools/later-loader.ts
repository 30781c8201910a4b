// Many tools read .env files by themselves. These types say how, so that their reading does not beat envtree's.
import type { ToolMode } from "./modes";
import type { DirectoryView } from "./runners/runner";

/** The parts of a tool's invocation that decide what its loader reads. */
export interface LoaderCall {
  /** The program, then its arguments. */
  words: string[];
  mode: ToolMode | undefined;
  /** The NODE_ENV that it is started with. */
  nodeEnv?: string;
}

/** A tool's loader, as it acts on the environment that `envtree run` has given it. */
export interface LaterLoader {
  /** The files that it looks for, from its directory. Undefined if they cannot be known. */
  filesOf(call: LoaderCall, view: DirectoryView): string[] | undefined;
  /** The variable and value that turn it off, if there are any for this call. */
  offSwitch?(call: LoaderCall, view: DirectoryView): [name: string, value: string] | undefined;
  /**
   * It expands a variable again if one of its files defines the key, and so cuts the value at a `$`. This matches the
   * keys that it hands to the app.
   */
  cutsValuesOf?: RegExp;
  /** For a tool that cuts nothing: the keys that it hands to the app. Default: all. */
  handsOn?: RegExp;
}

/** For a tool that takes the app's directory as an operand. Any operand may be that, so each is tried. */
export function inAppDirectory({ words }: LoaderCall, names: string[]): string[] | undefined {
  const operands = words.slice(1).filter((word, at) => !word.startsWith("-") && !words[at]?.match(/^-(?:p|-port)$/));
  if (operands.some((word) => word.includes("$"))) return undefined;
  return [".", ...operands].flatMap((directory) => names.map((name) => `${directory}/${name}`));
}
