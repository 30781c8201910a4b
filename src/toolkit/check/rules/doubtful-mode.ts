// The doubts about the mode that a load or a run would print: here and now, and for each script that starts envtree.
import path from "node:path";
import { shellOf } from "../../../core/inherited/shell";
import type { Disk } from "../../../core/resolve/disk";
import { evaluate } from "../../../core/resolve/evaluate";
import { modeDoubt } from "../../../core/resolve/mode-doubts";
import { resolveSettings } from "../../../core/resolve/options/settings";
import { unlessFailing } from "../../../core/support/errors";
import { commandDoubt } from "../../../integrations/commands/command-doubts";
import { inferMode } from "../../../integrations/commands/command-mode";
import { type ProgramCall, programsOf } from "../../../integrations/commands/programs";
import { CommandLine } from "../../../integrations/tools/command-line";
import { packageAt } from "../../../integrations/workspace/package";
import type { CheckedPackage } from "../checked-package";
import { type Finding, rule } from "../rule";

const VALUE_FLAGS = "--mode -e --path";
/** The switches that have no bearing on the mode or on which files belong to it. */
const SWITCHES = "--nested --strict --scoped --watch --redact --if-exists -o --override -q --quiet -x --expand-args";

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
  const scripts = Object.entries(packageAt(cwd, disk).scripts);
  if (!scripts.some(([, shellLine]) => shellLine.includes("envtree"))) return [];
  return scripts.flatMap(([name, shellLine]) =>
    programsOf({ shellLine }, cwd, disk, { skipsOtherPackages: true }).flatMap((call) => {
      // A script that this one calls is checked under its own name, unless it lacks the command, as a `with-env` does.
      const isOwn = !call.scripts.length || (call.scripts.length === 1 && /(?:--|envtree)\s*$/.test(call.line ?? ""));
      // A run that would stop with an error is not silent.
      const doubt = call.program === "envtree" && isOwn && unlessFailing(() => doubtOfRun(call, name, disk));
      return doubt ? { message: `in the script ${name}, ${doubt}`, file: path.join(cwd, "package.json") } : [];
    }),
  );
}

/** Nothing for a run that cannot be foreseen, as it has other flags, or takes an argument from the shell. */
function doubtOfRun({ words, variables, directory }: ProgramCall, script: string, disk: Disk): string | undefined {
  const args = words.slice(words[1] === "run" ? 2 : 1);
  const line = new CommandLine(args, VALUE_FLAGS, true);
  const flags = args.slice(0, args.length - line.rest.length).filter((word) => /^--?\w/.test(word));
  const known = `${VALUE_FLAGS} ${SWITCHES}`.split(" ");
  if (!directory || !line.rest.length || flags.some((flag) => !known.includes(flag.replace(/=.*/s, ""))))
    return undefined;
  const calls = programsOf({ command: line.rest }, directory, disk);
  const texts = [...words, ...Object.values(variables), ...calls.map(({ mode }) => mode?.name)];
  if (texts.some((text) => text?.includes("$"))) return undefined;
  const files = line.values("-e --path");
  const nested = line.has("--nested") || undefined;
  const options = { cwd: directory, mode: line.value("--mode"), path: files.length ? files : undefined, nested };
  const shell = shellOf({ ...variables, npm_lifecycle_event: script });
  const { settings, note, refusal } = inferMode(resolveSettings(options, { disk, shell }), calls);
  // Whoever starts such a script names the mode, in a shell that is not seen here.
  const awaitsVariable = settings.modeVariable !== "NODE_ENV" && settings.modeSource === "NODE_ENV";
  if (refusal || awaitsVariable) return undefined;
  const evaluation = evaluate(settings);
  return note ?? modeDoubt(settings, evaluation.resolution.candidates) ?? commandDoubt(calls, evaluation);
}
