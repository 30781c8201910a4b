// Which example files apply to a directory, a walk or a workspace.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import type { Settings } from "../../../core/resolve/options/settings";
import { exampleFilesIn } from "../../../core/resolve/scope/example-files";
import { EnvtreeError } from "../../../core/support/errors";
import { remember } from "../../../core/support/memo";
import { absolutePath, slashedPath } from "../../../core/support/paths";
import { oncePerDisk } from "../once-per-disk";
import { EXAMPLE_NAME, type ExampleName, fullMode, parseExampleName } from "./names";
import { type ExampleRole, unnamedExamplesIn } from "./unnamed";

export interface Example extends ExampleName {
  file: string;
  /** The file that it is the example of. It need not exist, and the strategy need not load it. */
  realFile: string;
  /** An ordinary example, which is known by its name, has no role. */
  role?: ExampleRole;
}

/** The examples of one directory, for one mode. */
export interface ExampleChoice {
  /** One named example for each of `.env`, `.env.local`, `.env.<mode>` and `.env.<mode>.local` at most, then the unnamed. */
  taken: Example[];
  /** The rest: those of other modes, second names for a real file, and the templates of generators. */
  skipped: Example[];
}

/** What decides which examples apply. `Settings` will do. */
export type ExampleContext = Pick<Settings, "disk" | "mode"> & Partial<Pick<Settings, "extension">>;

/** Any file as an example. One with a name of its own is the example of the `.env` beside it. */
export function exampleAt(file: string, context: Omit<ExampleContext, "disk">): Example {
  const name =
    parseExampleName(path.basename(file), context) ?? (parseExampleName(EXAMPLE_NAME, context) as ExampleName);
  return { ...name, file, realFile: path.join(path.dirname(file), name.realName) };
}

const choicesMadeIn = oncePerDisk(() => new Map<string, ExampleChoice>());

/** The choice is made once, as the walk of every package passes through the root. */
export function chooseExamples(directory: string, context: ExampleContext): ExampleChoice {
  const { disk, mode, extension } = context;
  return remember(choicesMadeIn(directory, disk), `${mode}/${extension}`, () => chooseUncached(directory, context));
}

function chooseUncached(directory: string, context: ExampleContext): ExampleChoice {
  const choice = chooseNamed(directory, context, (file) => isGeneratorInput(file, context.disk));
  if (context.extension) return choice;
  for (const unnamed of unnamedExamplesIn(directory, context.disk)) {
    const { realName, mode, role } = unnamed;
    const example = { ...unnamed, mode, realFile: path.join(directory, realName), isLocal: false, preference: 0 };
    // A committed file of one mode declares keys, but does not make them required.
    const applies = !mode || (role === "template" && mode === fullMode(context.mode));
    choice[applies ? "taken" : "skipped"].push(example);
  }
  return choice;
}

/** Asks neither git nor a README, so it gives the same answer where a program is deployed. */
export function chooseByName(directory: string, context: ExampleContext): ExampleChoice {
  return chooseNamed(directory, context, () => false);
}

function chooseNamed(
  directory: string,
  context: ExampleContext,
  isForGenerator: (file: string) => boolean,
): ExampleChoice {
  const order = ({ mode, isLocal }: Example): number => (mode ? 2 : 0) + Number(isLocal);
  const examples = exampleFilesIn(directory, context.disk).map((file) => exampleAt(file, context));
  const choice: ExampleChoice = { taken: [], skipped: [] };
  for (const example of examples.sort((one, other) => order(one) - order(other) || one.preference - other.preference)) {
    if (isForGenerator(example.file)) {
      choice.skipped.push({ ...example, role: "generator" });
      continue;
    }
    const isRival = choice.taken.some(({ realName }) => realName === example.realName);
    choice[isRival || (example.mode ?? context.mode) !== context.mode ? "skipped" : "taken"].push(example);
  }
  return choice;
}

/** `SECRET="$SECRET"` for envsubst or a script, or the tags of a template engine. */
const GENERATOR_SLOT = /^(?:export +)?(\w+) *= *["']?(?:\$\1\b|\$\{\1\}|\{\{.*\}\}|<%.*%>)["']?[ \t]*(?:#.*)?$/m;

/** A copy would hold slots in place of values. In a file that calls itself an example, such a line is for a person. */
function isGeneratorInput(file: string, disk: Disk): boolean {
  return /template|dist/.test(path.basename(file)) && GENERATOR_SLOT.test(disk.text(file) ?? "");
}

/** The folder inside a package that holds its example, if the package's own directory holds none. */
export function innerExampleFolder(directory: string, disk: Disk): string | undefined {
  if (exampleFilesIn(directory, disk).length) return undefined;
  const folders = ["src", "config"].map((name) => path.join(directory, name));
  return folders.find((folder) => exampleFilesIn(folder, disk).length && !disk.manifestIn(folder));
}

/** A sentence for a command that finds no example on its walk, where there is one just below. */
export function innerExampleHint(settings: Settings): string | undefined {
  const home = !choicesOnWalk(settings).length && innerExampleFolder(settings.cwd, settings.disk);
  return home ? `The folder ${path.basename(home)} has an example. To use it, run the command there.` : undefined;
}

/** The file that the `example` option names, if it is given. It throws when that file is missing. */
export function namedExample(settings: Settings): Example | undefined {
  if (!settings.example) return undefined;
  const file = absolutePath(settings.example, settings.cwd);
  if (settings.disk.hasFile(file)) return exampleAt(file, settings);
  throw new EnvtreeError("FILE_NOT_FOUND", 'is not a file. Correct the "example" option.', { file });
}

/** A choice for each directory of the walk that holds an example, nearest first. The `example` option replaces all. */
export function choicesOnWalk(settings: Settings, choose = chooseExamples): ExampleChoice[] {
  const named = namedExample(settings);
  if (named) return [{ taken: [named], skipped: [] }];
  return settings.walk.directories.flatMap((directory, depth) => {
    const { taken, skipped } = choose(directory, settings);
    const trusted = taken.filter(({ file }) => !(depth && settings.disk.isUntrusted(file)));
    return trusted.length || skipped.length ? { taken: trusted, skipped } : [];
  });
}

/** The examples that apply, nearest directory first, and in each the most general first. */
export function examplesOnWalk(settings: Settings): string[] {
  return choicesOnWalk(settings).flatMap(({ taken }) => taken.map(({ file }) => file));
}

/** A sentence that says which example was taken, where another could have been meant. Paths count from `from`. */
export function describeChoice({ taken, skipped }: ExampleChoice, mode: string, from: string): string | undefined {
  // Beside a general example, one of another mode leaves no doubt.
  const hasGeneral = taken.some((example) => !example.mode);
  const rivals = skipped.filter((example) => !example.role && (!hasGeneral || (example.mode ?? mode) === mode));
  const listed = (examples: Example[]): string => examples.map(({ file }) => slashedPath(from, file)).join(", ");
  const template = taken.filter(({ role }) => role === "template");
  if (template.length) return `Took ${listed(template)} as an example, as the project's instructions say to copy it.`;
  const generated = skipped.filter(({ role }) => role === "generator");
  if (generated.length)
    return `Left out ${listed(generated)}, as its values are for a generator to fill in. To use it, give --example.`;
  if (!rivals.length) return undefined;
  return taken.length
    ? `Took ${listed(taken)} for the mode ${mode}, and not ${listed(rivals)}. Name another with --example.`
    : `The mode ${mode} does not use ${listed(rivals)}. To use one, give --mode or --example.`;
}
