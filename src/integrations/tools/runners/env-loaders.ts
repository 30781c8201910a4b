// envtree, and the programs that it replaces: each loads .env files and starts a command.
import { CommandLine } from "../command-line";
import { flagDoubts, type Runner, variablesFrom } from "./runner";

export const MODE_OPTION = "DOTENV_CONFIG_MODE";

interface EnvLoader {
  /** The flags that name a file. */
  fileFlags: string;
  decrypts?: boolean;
}

export const ENV_LOADERS: ReadonlyMap<string, EnvLoader> = new Map([
  ["envtree", { fileFlags: "-e --path", decrypts: true }],
  ["dotenvx", { fileFlags: "-f --env-file", decrypts: true }],
  // Both dotenv-cli and dotenv 18 install a program of this name.
  ["dotenv", { fileFlags: "-e --path -f --file" }],
  ["dotenv-cli", { fileFlags: "-e" }],
  ["dotenv-mono", { fileFlags: "-e --path" }],
  ["env-cmd", { fileFlags: "-f --file" }],
]);

/** A module that loads files when Node is given it with `-r` or `--import`. */
export const LOADER_MODULE = /\b(?:envtree|dotenvx?)\//;

/** An import of a library that decrypts the files that it loads. */
export const DECRYPTING_IMPORT = /["'\s](?:envtree|@dotenvx\/dotenvx)(?:\/[\w-]+)?(?:["'\s]|$)/;

const VALUE_FLAGS =
  "-e -f -v --variable --env --env-file --file --path --environments -r --rc-file -c --mode --cwd --strategy --root-dir --depth --extension --mode-variable";
const SWITCHES =
  "-q --quiet --silent --debug --verbose -o --override --overload --fast --strict --nested --scoped --watch";

/** The loaders' flags differ, but a `--` or the first operand ends them. */
function split(all: string[]): { line: CommandLine; command: string[] } {
  const words = all.slice(Number(all[0] === "run"));
  const plain = new CommandLine(words, VALUE_FLAGS, true);
  const dashesAt = words.indexOf("--");
  // A `--` behind the program is the program's own, as in `dotenv npm test -- -u`. A flag of unknown kind may have a value.
  const operandAt = words.length - plain.rest.length;
  const followsFlag = words.slice(dashesAt - 2, dashesAt).some((word) => word.startsWith("-"));
  const hasOwnDashes = dashesAt !== -1 && (dashesAt < operandAt || followsFlag);
  if (!hasOwnDashes) return { line: plain, command: plain.rest };
  return { line: new CommandLine(words.slice(0, dashesAt), VALUE_FLAGS), command: words.slice(dashesAt + 1) };
}

export const envLoader: Runner = (words) => {
  const { line, command } = split(words);
  // Its own mode counts as the variable would, so that a run around it loads the same files.
  const mode = line.value("--mode") ?? line.value("-c");
  const variables = variablesFrom(line.values("-v --env --variable"));
  // Where a `--` ends the flags, the command is certain.
  const doubts = words.at(-command.length - 1) === "--" ? [] : flagDoubts(line, SWITCHES);
  return [{ command, variables: { ...variables, ...(mode && { [MODE_OPTION]: mode }) } }, ...doubts];
};

/** The files that a program is told to load. Node, Bun, Deno and many others share the flag `--env-file`, and Nuxt has `--dotenv`. */
export function envFilesNamedBy(program: string, words: string[]): string[] {
  const common = "--env-file --env-file-if-exists --dotenv";
  const loader = ENV_LOADERS.get(program);
  if (!loader) return new CommandLine(words, common).values(common);
  const files = split(words).line.values(loader.fileFlags);
  return program === "dotenv" && words[0] === "run" ? files.flatMap((list) => list.split(",")) : files;
}
