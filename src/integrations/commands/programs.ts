// Follows a command through runners and scripts, to each program that it starts.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { toolStartedBy } from "../tools/all-tools";
import { programName } from "../tools/command-line";
import type { ToolMode } from "../tools/modes";
import { RUNNERS } from "../tools/runners/list";
import type { Invocation, RunnerTask } from "../tools/runners/runner";
import type { Tool } from "../tools/tool";
import { nearestPackage } from "../workspace/package";
import { assignmentsAmong, readScript } from "./commands";
import { viewFrom } from "./directory-view";

/** What a program inherits from the scripts and runners on the way to it. */
interface CallContext {
  /** Undefined after a `cd` that only the shell can follow. */
  directory: string | undefined;
  /** The script or shell line that it is written in. */
  line?: string;
  /** The variables that they have set. */
  variables: Record<string, string>;
  /** The names of the scripts that it is part of, outermost first. */
  scripts: string[];
  /** It runs only because something else does, as a `pre` or `post` script. */
  isPreparation: boolean;
  /** The task of turbo, Nx or Lerna that it is part of. */
  task: RunnerTask | undefined;
}

export interface ProgramCall extends CallContext {
  /** Its name, without a directory, a version or an ending such as `.cmd`. */
  program: string;
  /** The program as it was written, then its arguments, without quotes. A `$NAME` stays as it is. */
  words: string[];
  /** Undefined for a program that envtree does not know. */
  tool: Tool | undefined;
  /** The mode that the tool takes from these words. */
  mode: ToolMode | undefined;
  /** Whether its job is to start others, as that of `npx` is. */
  isRunner: boolean;
  /** For a task runner, the tasks that it was asked for. */
  tasks: RunnerTask[];
}

/** Bounds the work where scripts that each start several others fan out exponentially. */
const MAX_CALLS = 20_000;

/**
 * Every program that starting this in `directory` leads to, each runner before what it starts. With `skipsOtherPackages`,
 * a command such as `turbo build` is followed only into that directory, which saves a visit to each of the others.
 */
export function programsOf(
  start: Invocation,
  directory: string,
  disk: Disk,
  { skipsOtherPackages = false } = {},
): ProgramCall[] {
  return new CommandTracer(disk, directory, skipsOtherPackages).follow(start, {
    directory,
    variables: {},
    scripts: [],
    isPreparation: false,
    task: undefined,
  });
}

class CommandTracer {
  /** The scripts and commands that are being read, so that one which runs itself comes to an end. */
  readonly #open = new Set<string>();
  #count = 0;

  constructor(
    private readonly disk: Disk,
    private readonly origin: string,
    private readonly skipsOtherPackages: boolean,
  ) {}

  follow(start: Invocation, outer: CallContext): ProgramCall[] {
    const base = outer.directory && path.resolve(outer.directory, start.directory ?? "");
    const directories = base && start.packages ? viewFrom(base, this.disk).packages(start.packages) : [base];
    return directories.flatMap((directory) => {
      if (this.skipsOtherPackages && start.packages && directory !== this.origin) return [];
      const context: CallContext = {
        directory,
        variables: { ...outer.variables, ...start.variables },
        scripts: outer.scripts,
        isPreparation: outer.isPreparation || Boolean(start.isPreparation),
        task: start.task ?? outer.task,
      };
      if (start.shellLine !== undefined) return this.#shellLine(start.shellLine, start.scriptArguments ?? [], context);
      return this.#scripts(start, context) ?? (start.command?.length ? this.#command(start.command, context) : []);
    });
  }

  #command(words: string[], context: CallContext): ProgramCall[] {
    if (++this.#count > MAX_CALLS) return [];
    const program = programName(words[0] ?? "");
    const tool = toolStartedBy(program);
    const view = viewFrom(context.directory ?? this.origin, this.disk);
    const starts = (tool?.starts ?? RUNNERS.get(program))?.(words.slice(1), view) ?? [];
    const inner = starts.flatMap((start) => this.follow(start, context));
    const tasks = [...new Set(starts.flatMap(({ task }) => task ?? []))];
    // `vite build --help` builds nothing.
    const mode = words.includes("--help") ? undefined : tool?.modeOf?.(words.slice(1), program, view);
    return [{ ...context, program, words, tool, mode, tasks, isRunner: inner.length + tasks.length > 0 }, ...inner];
  }

  /** Undefined if the package has no such script. */
  #scripts(
    { script, scriptArguments = [], skipsHooks, packages }: Invocation,
    context: CallContext,
  ): ProgramCall[] | undefined {
    const owner = script === undefined || !context.directory ? undefined : nearestPackage(context.directory, this.disk);
    if (!owner || (packages && owner.directory !== context.directory)) return undefined;
    const scripts = new Map(Object.entries(owner.scripts));
    const names = [...scripts.keys()].filter((name) =>
      script instanceof RegExp ? script.test(name) : name === script,
    );
    if (!names.length) return undefined;
    const run = (name: string, appended: string[], isPreparation: boolean): ProgramCall[] => {
      const inside = { ...context, directory: owner.directory, scripts: [...context.scripts, name], isPreparation };
      return this.#shellLine(scripts.get(name) ?? "", appended, inside);
    };
    const hook = (name: string): ProgramCall[] => (skipsHooks ? [] : run(name, [], true));
    return names.flatMap((name) => [
      ...hook(`pre${name}`),
      ...run(name, scriptArguments, context.isPreparation),
      ...hook(`post${name}`),
    ]);
  }

  /** A package manager appends its arguments to the text of the script, so the last command gets them. */
  #shellLine(line: string, appended: string[], context: CallContext): ProgramCall[] {
    const id = `${context.directory}\0${line}`;
    if (this.#open.has(id)) return [];
    this.#open.add(id);
    const all = readScript(line, context.directory) ?? [];
    const commands = all.filter(({ words, isRedirection }) => words.length && !isRedirection);
    const calls = commands.flatMap((command) => {
      const assigned = Object.entries({ ...assignmentsAmong(command.exports), ...command.assignments });
      const variables = {
        ...context.variables,
        ...Object.fromEntries(assigned.map(([name, { text }]) => [name, text])),
      };
      const words = [...command.words.map(({ text }) => text), ...(command === commands.at(-1) ? appended : [])];
      return this.#command(words, { ...context, line, directory: command.directory, variables });
    });
    this.#open.delete(id);
    return calls;
  }
}
