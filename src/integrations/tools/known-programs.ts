// The build replaces this file with its values, so that `run` can recognise an unknown program without loading the tools.
import { TOOLS } from "./all-tools";
import { RUNNERS } from "./runners/list";

/** The programs that may have a mode, read .env files or start another program. */
export const KNOWN_PROGRAMS: readonly string[] = [
  ...TOOLS.flatMap(({ programs }) => programs ?? []),
  ...RUNNERS.keys(),
];

/** Each program's `Tool.runnerArgument`, as the source of a regular expression. */
export const RUNNER_ARGUMENTS: Readonly<Record<string, string>> = Object.fromEntries(
  TOOLS.flatMap(({ programs = [], runnerArgument }) =>
    runnerArgument ? programs.map((name) => [name, runnerArgument.source]) : [],
  ),
);
