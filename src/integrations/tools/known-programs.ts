// The build replaces this file with its values, so that `run` can tell an unknown program without loading the tools.
import { TOOLS } from "./all-tools";
import { RUNNERS } from "./runners/list";

/** The programs that may have a mode, read .env files or start another program. */
export const KNOWN_PROGRAMS: readonly string[] = [
  ...TOOLS.flatMap(({ programs }) => programs ?? []),
  ...RUNNERS.keys(),
];

/** For some of them, what one of the arguments must match, as the source of a regular expression. */
export const TELLING_ARGUMENTS: Readonly<Record<string, string>> = Object.fromEntries(
  TOOLS.flatMap(({ programs = [], tellingArgument }) =>
    tellingArgument ? programs.map((name) => [name, tellingArgument.source]) : [],
  ),
);
