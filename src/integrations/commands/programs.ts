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
  /** An `envtree` inside the command starts it. Only that run knows the values that it gets, and speaks for it. */
  hasOwnRun?: boolean;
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
  /**
   * What envtree did not understand in this call, so that its mode or the programs listed after it may be wrong. It is a
   * clause for a message, and holds no argument's value.
   */
  doubt?: string;
}

/** The runner whose invocations are being followed. Its doubt is set along the way. */
type RunnerCall = Pick<ProgramCall, "program" | "doubt">;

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
  return new CommandTracer(disk, directory, skipsOtherPackages).follow(
    start,
    {
      directory,
      variables: {},
      scripts: [],
      isPreparation: false,
      task: undefined,
    },
    { program: "sh" },
  );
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

  follow(start: Invocation, outer: CallContext, caller: RunnerCall): ProgramCall[] {
    // A misread flag is often the cause of other doubts, so it replaces them.
    if (start.doubt) caller.doubt = start.doubt(caller.program);
    const { script, shellLine, command = [] } = start;
    const contexts = this.#directoriesOf(start, outer, caller).map((directory) => ({
      directory,
      variables: { ...outer.variables, ...start.variables },
      scripts: shellLine !== undefined && typeof script === "string" ? [...outer.scripts, script] : outer.scripts,
      isPreparation: outer.isPreparation || Boolean(start.isPreparation),
      task: start.task ?? outer.task,
      hasOwnRun: outer.hasOwnRun || caller.program === "envtree",
    }));
    if (shellLine !== undefined)
      return contexts.flatMap((context) => this.#shellLine(shellLine, start.scriptArguments ?? [], context, caller));
    const scripts = contexts.map((context) => this.#scripts(start, context, caller));
    if (scripts.some(Boolean)) return scripts.flatMap((calls) => calls ?? []);
    // A name that is no script is a program, but only where the scripts could be looked at.
    const isProgram = command.length > 0 && contexts.every(({ directory }) => directory);
    if (script !== undefined && !isProgram && !start.isOptional)
      caller.doubt ??= `the script that ${caller.program} runs was not found`;
    return command.length ? contexts.flatMap((context) => this.#command(command, context, caller)) : [];
  }

  #directoriesOf(
    { directory = "", packages }: Invocation,
    outer: CallContext,
    caller: RunnerCall,
  ): (string | undefined)[] {
    const base = directory.includes("$") ? undefined : outer.directory && path.resolve(outer.directory, directory);
    if (!base || !packages) return [base];
    const view = viewFrom(base, this.disk);
    if (this.skipsOtherPackages) return view.packages(packages).filter((one) => one === this.origin);
    if (packages.some((pattern) => !pattern.startsWith("!") && !view.packages([pattern]).length))
      caller.doubt ??= `a filter of ${caller.program} matches no package that envtree knows`;
    return view.packages(packages);
  }

  #command(words: string[], context: CallContext, caller: RunnerCall): ProgramCall[] {
    if (++this.#count > MAX_CALLS) {
      caller.doubt ??= `${caller.program} starts too many programs to follow`;
      return [];
    }
    const program = programName(words[0] ?? "");
    const tool = toolStartedBy(program);
    const view = viewFrom(context.directory ?? this.origin, this.disk);
    // `vite build --help` builds nothing.
    const mode = words.includes("--help") ? undefined : tool?.modeOf?.(words.slice(1), program, view);
    const starts = (tool?.starts ?? RUNNERS.get(program))?.(words.slice(1), view) ?? [];
    const self: RunnerCall = { program };
    const inner = starts.flatMap((start) => this.follow(start, context, self));
    const tasks = [...new Set(starts.flatMap(({ task }) => task ?? []))];
    if (mode && !mode.flag && mayHideFlags(words))
      self.doubt ??= `an argument of ${program} is known only to the shell`;
    return [{ ...context, ...self, words, tool, mode, tasks, isRunner: inner.length + tasks.length > 0 }, ...inner];
  }

  /** Undefined if the package has no such script. */
  #scripts(
    { script, scriptArguments = [], skipsHooks, packages }: Invocation,
    context: CallContext,
    caller: RunnerCall,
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
      return this.#shellLine(scripts.get(name) ?? "", appended, inside, caller);
    };
    const hook = (name: string): ProgramCall[] => (skipsHooks ? [] : run(name, [], true));
    return names.flatMap((name) => [
      ...hook(`pre${name}`),
      ...run(name, scriptArguments, context.isPreparation),
      ...hook(`post${name}`),
    ]);
  }

  /** A package manager appends its arguments to the text of the script, so the last command gets them. */
  #shellLine(line: string, appended: string[], context: CallContext, caller: RunnerCall): ProgramCall[] {
    const id = `${context.directory}\0${line}`;
    if (this.#open.has(id)) return [];
    this.#open.add(id);
    const all = readScript(line, context.directory, { dropsRedirections: true });
    if (!all) caller.doubt ??= `the script that ${caller.program} runs could not be parsed`;
    const commands = all?.filter(({ words }) => words.length) ?? [];
    const calls = commands.flatMap((command) => {
      const assigned = Object.entries({ ...assignmentsAmong(command.exports), ...command.assignments });
      const variables = {
        ...context.variables,
        ...Object.fromEntries(assigned.map(([name, { text }]) => [name, text])),
      };
      const words = [...command.words.map(({ text }) => text), ...(command === commands.at(-1) ? appended : [])];
      return this.#command(words, { ...context, line, directory: command.directory, variables }, caller);
    });
    this.#open.delete(id);
    return calls;
  }
}

/** `vite build $FLAGS` may hold a mode flag. `next start -p $PORT` holds only a value. */
function mayHideFlags(words: string[]): boolean {
  return words.some((word, at) => at > 0 && /^(?:[$`]|%\w+%$)/.test(word) && !/^-[^=]*$/.test(words[at - 1] ?? ""));
}
