// The doubts about the mode that a load or a run would print: here and now, and for each script that starts envtree.
import path from "node:path";
import { shellOf } from "../../../core/inherited/shell";
import type { Disk } from "../../../core/resolve/disk";
import { evaluate } from "../../../core/resolve/evaluate";
import { modeDoubt } from "../../../core/resolve/mode-doubts";
import { resolveSettings } from "../../../core/resolve/options/settings";
import { EnvtreeError } from "../../../core/support/errors";
import { commandDoubt } from "../../../integrations/commands/command-doubts";
import { inferMode } from "../../../integrations/commands/command-mode";
import { type ProgramCall, programsOf } from "../../../integrations/commands/programs";
import { CommandLine } from "../../../integrations/tools/command-line";
import { packageAt } from "../../../integrations/workspace/package";
import type { CheckedPackage } from "../checked-package";
import { type Finding, rule } from "../rule";

const KNOWN_FLAGS = "--mode -e --path";

export const doubtfulMode = rule({
  code: "DOUBTFUL_MODE",
  severity: "warning",
  find: (checked) => [...inThisMode(checked), ...inScripts(checked)],
});

function inThisMode({ settings, evaluation }: CheckedPackage): Finding[] {
  // `check --mode` asks about a mode whatever the shell says.
  const given = settings.modeSource === "option" ? { ...settings, shell: shellOf({}) } : settings;
  const message = modeDoubt(given, evaluation.resolution.candidates);
  return message ? [{ message }] : [];
}

function inScripts({ settings: { cwd, disk } }: CheckedPackage): Finding[] {
  return Object.entries(packageAt(cwd, disk).scripts).flatMap(([name, shellLine]) => {
    if (!shellLine.includes("envtree")) return [];
    return programsOf({ shellLine }, cwd, disk, { skipsOtherPackages: true }).flatMap((call) => {
      // A script that this one calls is checked under its own name.
      const doubt = call.program === "envtree" && !call.scripts.length && doubtOfRun(call, name, disk);
      return doubt ? { message: `in the script ${name}, ${doubt}`, file: path.join(cwd, "package.json") } : [];
    });
  });
}

/** Nothing for a run that cannot be foreseen, as it has other flags, or takes an argument from the shell. */
function doubtOfRun({ words, variables, directory }: ProgramCall, script: string, disk: Disk): string | undefined {
  const args = words.slice(words[1] === "run" ? 2 : 1);
  const line = new CommandLine(args, KNOWN_FLAGS, true);
  const flags = args.slice(0, args.length - line.rest.length).filter((word) => /^--?\w/.test(word));
  if (!directory || flags.some((flag) => !KNOWN_FLAGS.split(" ").includes(flag.replace(/=.*/s, "")))) return undefined;
  try {
    const calls = programsOf({ command: line.rest }, directory, disk);
    const texts = [...words, ...Object.values(variables), ...calls.map(({ mode }) => mode?.name)];
    if (texts.some((text) => text?.includes("$"))) return undefined;
    const files = line.values("-e --path");
    const options = { cwd: directory, mode: line.value("--mode"), path: files.length ? files : undefined };
    const shell = shellOf({ ...variables, npm_lifecycle_event: script });
    const { settings, note } = inferMode(resolveSettings(options, { disk, shell }), calls);
    const evaluation = evaluate(settings);
    return note ?? modeDoubt(settings, evaluation.resolution.candidates) ?? commandDoubt(calls, evaluation);
  } catch (error) {
    // The run would stop with this error, so it is not silent.
    if (error instanceof EnvtreeError) return undefined;
    throw error;
  }
}
