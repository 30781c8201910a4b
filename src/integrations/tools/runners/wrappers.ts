// The programs that start one command, perhaps with more variables.
import { CommandLine } from "../command-line";
import { type Runner, type Start, variablesFrom } from "./runner";

export const shell: Runner = (words) => {
  const at = words.findIndex((word) => /^-[a-z]*c[a-z]*$/.test(word));
  return at === -1 ? [] : [{ shellLine: words[at + 1] ?? "" }];
};

/** Starts the command that follows its own flags. `valued` lists those that take a value. */
export function wrapper(valued = ""): Runner {
  return (words) => [{ command: new CommandLine(words, valued, true).rest }];
}

export const env: Runner = (words) => {
  const line = new CommandLine(words, "-u --unset -C --chdir", true);
  return [{ ...afterAssignments(line.rest), directory: line.value("-C --chdir") }];
};

export const crossEnvShell: Runner = (words) => {
  const { command, variables } = afterAssignments(words);
  return [{ shellLine: command.join(" "), variables }];
};

function afterAssignments(words: string[]): Required<Pick<Start, "command" | "variables">> {
  const length = [...words, ""].findIndex((word) => !/^\w+=/.test(word));
  return { command: words.slice(length), variables: variablesFrom(words.slice(0, length)) };
}
