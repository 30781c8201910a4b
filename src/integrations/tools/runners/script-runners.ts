// The programs that run several scripts or commands of one package.
import { CommandLine } from "../command-line";
import { type Runner, wildcardPattern } from "./runner";

/** npm-run-all, run-s and run-p. An operand is a pattern for scripts, and perhaps arguments for them. */
export const npmRunAll: Runner = (words) =>
  new CommandLine(words, "--max-parallel --npm-path").operands.map((operand) => {
    const [name = "", ...scriptArguments] = operand.split(/\s+/).filter((word) => word !== "--");
    return { script: wildcardPattern(name, ":"), scriptArguments };
  });

const CONCURRENTLY_VALUED =
  "-n --names --name-separator -c --prefix-colors -p --prefix -l --prefix-length -t --timestamp-format -m --max-processes -s --success --hide --restart-tries --restart-after --kill-signal --ks --kill-timeout --default-input-target --teardown";

/** An operand is a line for the shell, or a shorthand such as `npm:watch-*`. */
export const concurrently: Runner = (words) =>
  new CommandLine(words, CONCURRENTLY_VALUED).operands.map((operand) => {
    const shellLine = operand.replace(/^(npm|pnpm|yarn|bun):(?=\S)/, "$1 run ").replace(/^node:/, "node --run ");
    const pattern = /^\w+ (?:run|--run) (\S*\*[^\s(]*)/.exec(shellLine)?.[1];
    return pattern ? { script: wildcardPattern(pattern) } : { shellLine };
  });
