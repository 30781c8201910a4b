import { isRecord } from "../../../core/support/values";
import { CommandLine } from "../command-line";
import { type DirectoryView, flagDoubts, type Invocation } from "./runner";

const VALUE_FLAGS = "-c --config --cwd -f --filter -j --jobs -p --package --import-map --lock";
/** Deno's other flags take their value after `=`. */
const TASK_SWITCHES = "-q --quiet -r --recursive --members --eval --if-present --env-file --frozen";

export function deno([subcommand, ...words]: string[], view: DirectoryView): Invocation[] {
  const line = new CommandLine(words, VALUE_FLAGS, true);
  if (subcommand === "task") return [...invocationsOfTask(line, view), ...flagDoubts(line, TASK_SWITCHES)];
  const [program = "", ...rest] = line.rest;
  const isPackage = subcommand === "x" || (subcommand === "run" && program.startsWith("npm:"));
  return isPackage ? [{ command: [program.replace(/^npm:/, ""), ...rest] }] : [];
}

/** A task of deno.json goes before a script of package.json. */
function invocationsOfTask(line: CommandLine, { jsonOf }: DirectoryView): Invocation[] {
  const [script, ...scriptArguments] = line.rest;
  if (script === undefined) return [];
  if (line.has("--eval")) return [{ shellLine: script, scriptArguments }];
  if (line.has("-r --recursive --members -f --filter"))
    return [{ doubt: () => "the tasks of a Deno workspace are not read" }];
  const config = line.value("-c --config");
  const { tasks } = (config ? jsonOf(config) : (jsonOf("deno.json") ?? jsonOf("deno.jsonc"))) ?? {};
  const task = isRecord(tasks) && Object.hasOwn(tasks, script) ? tasks[script] : undefined;
  if (task === undefined) return [{ script, scriptArguments, isOptional: line.has("--if-present") }];
  const { command = "", dependencies = [] } = isRecord(task) ? task : { command: task };
  return [
    ...[dependencies].flat().map((name) => ({ shellLine: `deno task ${name}`, isPreparation: true })),
    { script, shellLine: String(command), scriptArguments, directory: line.value("--cwd") },
  ];
}
