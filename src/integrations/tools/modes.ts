// How a tool's file says which mode each of its command lines runs in.
import { CommandLine } from "./command-line";
import type { DirectoryView } from "./runners/runner";

export interface ToolMode {
  name: string;
  /** The subcommand, if the line has one. */
  subcommand?: string;
  /** The flag that chose the mode. Without one, it is the subcommand's default. */
  flag?: string;
}

/** Undefined for a command line that has no mode, such as `next info`. */
export type ModeReader = (words: string[], program: string, view: DirectoryView) => ToolMode | undefined;

export interface ModeTable {
  /**
   * For each mode, the subcommands that run in it by default, with spaces between them. `*` stands for no subcommand or
   * any other word. A program with only one job, such as `remix-serve`, is listed like a subcommand.
   */
  defaults: Record<string, string>;
  /** The subcommands that have no mode. Needed only beside `*`. */
  modeless?: string;
  /** The flags whose value is the mode. The first that is given counts. */
  flags?: string;
  /** The flags without a value that choose a mode. */
  switches?: Record<string, string>;
  /** Other flags whose value could be mistaken for a subcommand, as in `--outDir build`. */
  valueFlags?: string;
}

export function modesFrom({
  defaults,
  modeless = "",
  flags = "",
  switches = {},
  valueFlags = "",
}: ModeTable): ModeReader {
  return (words, program) => {
    const line = new CommandLine(words, `${flags} ${valueFlags}`);
    const modes = new Map(
      Object.entries(defaults).flatMap(([mode, names]) => names.split(" ").map((name) => [name, mode])),
    );
    const first = modes.has(program) ? program : line.subcommand([...modes.keys(), ...modeless.split(" ")]);
    const byDefault = modes.get(first ?? "*") ?? modes.get("*");
    if (!byDefault || (first && modeless.split(" ").includes(first))) return undefined;
    const subcommand = first && first !== program && modes.has(first) ? first : undefined;
    const chosen = [
      ...flags.split(" ").map((flag) => ({ flag, name: line.value(flag) })),
      ...Object.entries(switches).map(([flag, name]) => ({ flag, name: line.has(flag) ? name : undefined })),
    ].find(({ name }) => name);
    return { name: chosen?.name ?? byDefault, subcommand, flag: chosen?.flag };
  };
}

/**
 * Angular and Nx name a set of options, such as `staging`. For a build that is where it will be deployed. For other
 * targets it is as often something else, such as `ci` or `hmr`.
 */
export function modeOfConfiguration(target: string | undefined, configuration: string | undefined): string | undefined {
  const names = configuration?.split(",") ?? [];
  const standard = names.flatMap((name) => /^(?:production|development)\b/.exec(name)?.[0] ?? []).at(-1);
  if (target === "build") return standard ?? names[0];
  return target === "test" ? undefined : standard;
}
