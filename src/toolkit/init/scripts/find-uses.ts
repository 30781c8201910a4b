// Finds where a script starts a replaced tool, and what it asks of it.

import type { Disk } from "../../../core/resolve/disk";
import { EnvtreeError } from "../../../core/support/errors";
import { readScript, type ScriptCommand } from "../../../integrations/commands/commands";
import { programsOf } from "../../../integrations/commands/programs";
import { hasLiteralDollar, type Word } from "../../../integrations/commands/words";
import { launcherLength } from "../../../integrations/tools/runners/list";
import type { Package } from "../../../integrations/workspace/package";
import { LOADERS, OTHER_LOADERS } from "../loaders/list";
import { type Loader, type OldCall, SHELL_VALUE, Untranslatable } from "../loaders/loader";
import type { Caller, Callers } from "./callers";
import { findPreload, isSetting, type Preload, readPreloadSettings } from "./preloads";

export interface LoaderUse {
  /** What the loader is asked for when the script is run by itself. */
  call: OldCall;
  /** The part of the script that the envtree command replaces. */
  start: number;
  end: number;
  /** That part for a report, with no value in it. */
  shown: string;
  /** The `NAME=value` words in that part, which become flags. */
  assignments: Word[];
  /** The program's words that lie in that part, and so must follow the envtree command. */
  displaced: Word[];
  /** The program and its arguments. Empty if the script's callers add them. */
  program: Word[];
  /** The module of a preload. */
  preload?: Word;
  /** The same use as each other caller of the script makes it. */
  whenCalled: (LoaderUse & Pick<Caller, "condition">)[];
}

/** Where a script is written. */
export interface ScriptContext {
  member: Package;
  root: Package;
  callers: Callers;
  disk: Disk;
}

export interface ScriptUses {
  uses: LoaderUse[];
  /** Why other uses stay. */
  reasons: string[];
}

const PRELOADS = LOADERS.flatMap(({ preloads = [] }) => preloads);
const PROGRAMS = LOADERS.flatMap(({ programs = [] }) => programs).join("|");
const NOT_INSTALLING = "(?<!(?:add|install|remove) )";
const MENTION = new RegExp(
  `${NOT_INSTALLING}(?<![\\w.-])(?:${PROGRAMS})(?:@\\S+)? +[^\\s&|;]|\\b(?:${PRELOADS.join("|")})`,
);
const OTHER_LOADER = new RegExp(`${NOT_INSTALLING}(?<![\\w./-])(${OTHER_LOADERS.join("|")})(?:/config| +[^\\s&|;])`);
const ANY_LOADER = new RegExp([PROGRAMS, ...PRELOADS].join("|"));
const HIDDEN = "it names the tool inside quotes or behind another program";

export function findUses(script: string, context: ScriptContext): ScriptUses {
  const found: ScriptUses = { uses: [], reasons: [] };
  const other = OTHER_LOADER.exec(script)?.[1];
  if (other) return { uses: [], reasons: [`init does not translate ${other}`] };
  if (!ANY_LOADER.test(script)) return found;
  const commands = readScript(script, context.member.directory);
  if (!commands) return { uses: [], reasons: MENTION.test(script) ? ["its shell syntax is not understood"] : [] };
  for (const command of commands) {
    try {
      const use = command.isRedirection ? undefined : useIn(command, context);
      if (use) found.uses.push({ ...use, whenCalled: usesByCallers(command, script, context) });
      const unread = command.allWords.filter(({ end }) => end > (use?.end ?? 0));
      if (MENTION.test(unread.map(({ raw }) => raw).join(" "))) found.reasons.push(HIDDEN);
    } catch (error) {
      if (!(error instanceof Untranslatable || error instanceof EnvtreeError)) throw error;
      found.reasons.push(error.message.replace(/\.$/, ""));
    }
  }
  return found;
}

function usesByCallers(command: ScriptCommand, script: string, context: ScriptContext): LoaderUse["whenCalled"] {
  return context.callers.of(command, script, context.member).flatMap(({ condition, variables, appended }) => {
    const added = appended.map((text): Word => ({ text, raw: `'${text}'`, start: 0, end: 0, isDynamic: false }));
    try {
      const use = useIn({ ...command, words: [...command.words, ...added] }, context, variables);
      return use ? { ...use, condition } : [];
    } catch (error) {
      throw error instanceof Untranslatable ? new Untranslatable(withCondition(condition, error.message)) : error;
    }
  });
}

export function withCondition(condition: string, reason: string): string {
  return condition ? `${condition}, ${reason}` : reason;
}

function useIn(command: ScriptCommand, { member, root, disk }: ScriptContext, inherited = {}): LoaderUse | undefined {
  const { words, directory } = command;
  const launcher = launcherLength(
    words.map(({ raw }) => raw),
    member.scripts,
  );
  const preload = findPreload(words, launcher);
  const program = (words[launcher]?.raw ?? "").replace(/^(?:\.\.?\/)*node_modules\/\.bin\//, "");
  const loader = preload?.loader ?? loaderStartedBy(program, [member, root]);
  if (!loader) return undefined;

  if (directory === undefined || !command.isDirectorySure)
    throw new Untranslatable("its directory is known only when the script runs");
  if (launcher && directory !== member.directory) throw new Untranslatable("a package manager starts it after a cd");
  const version = member.versionOf(loader.packageName) ?? root.versionOf(loader.packageName);
  const major = /^[~^]?(\d+)[.\dx]*$/.exec(version ?? "")?.[1];
  const call: OldCall = {
    loader,
    major: major === undefined ? undefined : Number(major),
    directory,
    assignments: { ...inherited, ...assignmentsIn(command) },
    programs: [],
    files: [],
    variables: [],
    search: { flags: [], options: {} },
    ...loader.defaults,
  };
  const use = preload ? preloadUse(call, words, preload) : commandUse(call, command, launcher);
  if (!call.files.length && !loader.findFiles) {
    Object.assign(call, { files: [{ text: ".env", raw: ".env" }], isFileDefault: true });
  }
  call.programs = programsOf({ command: use.program.map(({ text }) => text) }, directory, disk);
  return use;
}

/** Two loaders may install a program of the same name. Then the first of the packages that depends on one decides. */
function loaderStartedBy(program: string, packages: Package[]): Loader | undefined {
  const candidates = LOADERS.filter(({ programs }) => programs?.includes(program));
  for (const one of packages) {
    const [loader, other] = candidates.filter(({ packageName }) => one.rangeOf(packageName));
    if (loader && other)
      throw new Untranslatable(`${program} may be the program of ${loader.name} or of ${other.name}`);
    if (loader) return loader;
  }
  return candidates[0];
}

function assignmentsIn({ assignments, exports }: ScriptCommand): Record<string, string> {
  // The tools and envtree both take options from such variables, and an export may be conditional.
  if (exports.some(({ text }) => text.startsWith("DOTENV"))) throw new Untranslatable("it exports a DOTENV_ variable");
  return Object.fromEntries(
    Object.entries(assignments).map(([name, value]) => [
      name,
      value.isDynamic && !hasLiteralDollar(value) ? SHELL_VALUE : value.text,
    ]),
  );
}

function commandUse(call: OldCall, command: ScriptCommand, nameAt: number): LoaderUse {
  const { words } = command;
  // envtree reads every DOTENV_CONFIG_ variable. The proof can judge a known value, and a path, which `-e` beats.
  const isUnknownOption = (name: string): boolean =>
    /^DOTENV_CONFIG_(?!PATH$)/.test(name) && call.assignments[name] === SHELL_VALUE;
  const setting = Object.keys(call.assignments).find((name) => isSetting(name, call.loader) || isUnknownOption(name));
  if (setting) throw new Untranslatable(`there is no sure translation for ${setting}`);
  const { length = 0, displaced = [] } = call.loader.readCommand?.(call, words.slice(nameAt + 1)) ?? {};
  const replaced = words.slice(0, nameAt + 1 + length);
  const program = [...displaced, ...words.slice(replaced.length)];
  const assignments = call.override ? [] : movableAssignments(command);
  return { call, ...spanOf([...assignments, ...replaced]), assignments, displaced, program, whenCalled: [] };
}

/**
 * cmd.exe has no `NAME=value command`, and `--variable` means the same while the files do not override the shell.
 * That does not hold for what envtree needs as it starts, or for a `~`. No quoting of a `$` and its kin suits both
 * shells. Behind `cross-env`, the line is portable already.
 */
function movableAssignments({ allWords, words }: ScriptCommand): Word[] {
  const leading = allWords.slice(0, allWords.indexOf(words[0] as Word));
  const isMovable = ({ text, raw, isDynamic }: Word): boolean =>
    !isDynamic && /^(?!DOTENV_|PATH=)\w+=/.test(raw) && !/[~$"`\\%]/.test(text);
  return leading.every(isMovable) ? leading : [];
}

function preloadUse(call: OldCall, words: Word[], preload: Preload): LoaderUse {
  readPreloadSettings(call, words);
  return {
    call,
    ...spanOf(words.slice(0, preload.moduleAt + 1)),
    assignments: [],
    displaced: [],
    program: words,
    preload: preload.module,
    whenCalled: [],
  };
}

function spanOf(replaced: Word[]): Pick<LoaderUse, "start" | "end" | "shown"> {
  const shown = withoutValues(replaced.map(({ raw }) => raw));
  return { start: replaced[0]?.start ?? 0, end: replaced.at(-1)?.end ?? 0, shown };
}

/** Words as typed, but for the value of each `NAME=value`. */
export function withoutValues(words: string[]): string {
  return words
    .map((word) => word.replace(/^((?:-v=)?["']?\w+=).*/s, "$1…").replace(/^(-v=)?["'](?=\w+=…$)/, "$1"))
    .join(" ");
}
