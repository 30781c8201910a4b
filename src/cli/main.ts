// Chooses the command, and turns what it throws into a message and an exit code.
import { version } from "../../package.json";
import { EnvtreeError, systemCode } from "../core/support/errors";
import { printable, revealNames } from "../core/support/printable";
import { say } from "../core/support/stderr";
import { didYouMean } from "../core/support/suggest";
import { toBoolean } from "../core/support/values";
import { Arguments, usageError } from "./arguments/arguments";
import { withLostDashes } from "./arguments/lost-dashes";
import { flagsOf } from "./command";
import { COMMANDS, isCommandName, loadCommand } from "./command-table";
import { command as run } from "./commands/run";
import { print } from "./output/stdout";

export async function main(words: string[]): Promise<number> {
  let name: string | undefined;
  try {
    const leading = readLeading(words);
    const [first] = leading.operands;
    if (leading.isOn("version")) return print(version);
    if (leading.isAfterDashes || !isCommandName(first)) {
      if (leading.isOn("help")) return await execute("help", []);
      const exitCode = await run.run(leading);
      const hint =
        exitCode === 127 && !leading.isAfterDashes && didYouMean(first ?? "", Object.keys(COMMANDS), "envtree ");
      if (hint) say(hint.trim());
      return exitCode;
    }
    name = first;
    if ("output" in (await loadCommand(name)).flags) refuseShortOutput(leading.operands);
    return await execute(name, [...leading.flagWords, ...leading.operands.slice(1)]);
  } catch (error) {
    if (!(error instanceof EnvtreeError)) return reportUnexpected(error, words);
    if (error.code !== "USAGE") say(`${error.message} [${error.code}]`);
    else say(`${error.message}\nSee: envtree ${name ? `${name} ` : ""}--help`);
    return error.code === "USAGE" ? 2 : 1;
  }
}

/** The flags up to the first operand, which is one of our commands or a program. */
function readLeading(words: string[]): Arguments {
  const read = (list: string[]) => new Arguments(list, { ...flagsOf(run), version: { short: "V", help: "" } }, true);
  const given = read(words);
  const typed = withLostDashes(words, given, isCommandName(given.operands[0]));
  return typed === words ? given : read(typed);
}

/** For an error that is no EnvtreeError. Gives the exit code. */
export function reportUnexpected(error: unknown, words: string[]): 1 {
  const { name = "Error", message = "", syscall, stack } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (syscall === "uv_cwd") say("the current directory no longer exists. Change to one that does.");
  else if (syscall) say(printable(message));
  // Only a system error's message is known to hold no value.
  else
    say(
      `a bug in envtree stopped it (${systemCode(error) ?? name}). Run it with --debug for the details, and please report it.`,
    );
  if (words.includes("--debug") || toBoolean(process.env.DOTENV_CONFIG_DEBUG)) say(stack ?? String(error));
  return 1;
}

/** In most tools `-o` names the output. Here that word would be taken as an operand, and the file edited in place. */
function refuseShortOutput(words: string[]): void {
  const flags = words.includes("--") ? words.slice(0, words.indexOf("--")) : words;
  const isFileName = (word = "--"): boolean => !/^-.|^[\w.-]+=|^[A-Z_][A-Z\d_]*$/.test(word);
  const takesFile = (word: string, index: number): boolean =>
    word === "-o" ? isFileName(flags[index + 1]) : word.startsWith("-o=") && toBoolean(word.slice(3)) === undefined;
  if (flags.some(takesFile)) {
    throw usageError("-o is short for --override, and takes no file. Write --output FILE, or --override in full.");
  }
}

async function execute(name: string, words: string[]): Promise<number> {
  const command = await loadCommand(name);
  const args = new Arguments(words, flagsOf(command), name === "run");
  if (args.isOn("help")) return execute("help", [name]);
  const [least, most] = command.operands;
  if (args.operands.length < least || args.operands.length > most) {
    throw usageError(`the form is: envtree ${name} ${command.usage}`.trimEnd());
  }
  if (args.isOn("reveal")) revealNames();
  return command.run(args);
}
