// The ways in which a script gets started. A caller's variables and arguments change what its loader does.
import path from "node:path";
import { remember } from "../../../core/support/memo";
import { slashedPath } from "../../../core/support/paths";
import { readScript, type ScriptCommand } from "../../../integrations/commands/commands";
import { type ProgramCall, programsOf } from "../../../integrations/commands/programs";
import { hasLiteralDollar } from "../../../integrations/commands/words";
import { MODE_OPTION } from "../../../integrations/tools/runners/env-loaders";
import { askGit } from "../../../integrations/workspace/git/git";
import type { Package } from "../../../integrations/workspace/package";
import { LOADERS } from "../loaders/list";
import { SHELL_VALUE } from "../loaders/loader";
import type { Repository } from "../repository";
import { isSetting } from "./preloads";

export interface Caller {
  /** The start of a sentence, such as `when "ci" runs it`. Empty where the script is run by itself. */
  condition: string;
  variables: Record<string, string>;
  /** The words that it adds to the command. */
  appended: string[];
}

/** A program that a member's script leads to. */
interface CallInScript {
  script: string;
  owner: Package;
  call: ProgramCall;
}

/** A variable from which some loader takes a setting, where a workflow, a Dockerfile or a shell script sets it. */
const SETTING = /(?<![\w.$])(DOTENV_[A-Z_]+)["']?\s*[=:]|^\s*ENV\s+(DOTENV_[A-Z_]+)\s/g;
const NEVER_EXECUTED = /(?:^|\/)package\.json$|\.(?:mdx?|txt|snap|lock)$|\.env\.keys$/;

export class Callers {
  #calls: Map<string, CallInScript[]> | undefined;
  #outside: { file: string; name: string }[] | undefined;
  /** Each `NAME=value` of the scripts in which the shell leaves a `$` as it is. */
  readonly #withLiteralDollar = new Set<string>();

  constructor(private readonly repository: Repository) {}

  /** Those of one command of a member's script. */
  of(command: ScriptCommand, line: string, member: Package): Caller[] {
    const { workspace, root } = this.repository;
    const own = command.words.map(({ text }) => text);
    const scripts = (this.#callsByLine().get(line) ?? [])
      .filter(({ call }) => call.directory === command.directory && own.every((word, at) => call.words[at] === word))
      .map(({ script, owner, call }) => ({
        condition:
          owner.scripts[script] === line
            ? ""
            : `when "${script}"${owner === member ? "" : ` of ${owner.name}`} runs it`,
        variables: this.#variablesOf(call),
        appended: call.words.slice(own.length),
      }));
    // Such a file may start any script of its package, and a file at the root any script at all.
    this.#outside ??= settingsOutsideScripts(this.repository);
    const others = this.#outside
      .filter(({ name }) => LOADERS.some((loader) => isSetting(name, loader)))
      .filter(({ file }) => [root, member].includes(workspace.packageOf(file) ?? root))
      .map(({ file, name }) => ({
        condition: `where ${slashedPath(root.directory, file)} sets ${name}`,
        variables: { [name]: SHELL_VALUE },
        appended: [],
      }));
    const distinct = new Map<string, Caller>();
    for (const caller of [...scripts, ...others])
      remember(distinct, JSON.stringify([caller.variables, caller.appended]), () => caller);
    return [...distinct.values()];
  }

  #callsByLine(): Map<string, CallInScript[]> {
    if (this.#calls) return this.#calls;
    this.#calls = new Map();
    for (const owner of this.repository.members) {
      for (const [script, text] of Object.entries(owner.scripts)) {
        const words = (readScript(text, undefined) ?? []).flatMap(({ allWords }) => allWords);
        for (const word of words.filter(hasLiteralDollar)) this.#withLiteralDollar.add(word.text);
        for (const call of programsOf({ shellLine: text }, owner.directory, this.repository.disk))
          remember(this.#calls, call.line ?? "", () => []).push({ script, owner, call });
      }
    }
    return this.#calls;
  }

  #variablesOf({
    variables: { [MODE_OPTION]: _modeOfOuterLoader, ...variables },
  }: ProgramCall): Record<string, string> {
    return Object.fromEntries(
      Object.entries(variables).map(([name, text]) => {
        const isKnown = !/[$`]/.test(text) || this.#withLiteralDollar.has(`${name}=${text}`);
        return [name, isKnown ? text : SHELL_VALUE];
      }),
    );
  }
}

/** The .env files count too, since one loader hands their keys to the next. */
function settingsOutsideScripts({ root, envFiles, disk }: Repository): { file: string; name: string }[] {
  const search = "grep --untracked --no-full-name --no-color -IlzF DOTENV_ -- . :!*node_modules/*".split(" ");
  const { names = [] } = askGit(root.directory, search, { accept: [0, 1], disk });
  const files = names.filter((name) => !NEVER_EXECUTED.test(name)).map((name) => path.join(root.directory, name));
  return [...new Set([...files, ...envFiles])].flatMap((file) =>
    (disk.text(file) ?? "")
      .split("\n")
      .filter((line) => !/^\s*(?:#|\/\/|\/?\*)/.test(line))
      .flatMap((line) =>
        [...line.matchAll(SETTING)].map(([, assigned, declared]) => ({ file, name: assigned ?? declared ?? "" })),
      ),
  );
}
