import { NX_ROOT_FILES } from "../../core/inherited/known-loaders";
import { isRecord } from "../../core/support/values";
import { CommandLine } from "./command-line";
import type { LoaderCall } from "./later-loader";
import { modeOfConfiguration } from "./modes";
import { type DirectoryView, flagDoubts, type Invocation } from "./runners/runner";
import { faultFor, holdsReference } from "./set-up";
import type { Tool } from "./tool";

const VALUE_FLAGS =
  "-c --configuration -p --projects --project -t --targets --target --exclude --base --head --files --output-style --outputStyle --parallel --runner --mode";
const SWITCHES = "--prod --all --verbose --batch --skip-nx-cache --skipNxCache --nx-bail --nxBail";
const BUILT_IN_COMMANDS =
  "add connect daemon format format:check format:write g generate graph import init list migrate release repair report reset show sync sync:check watch";
const SHORT_TARGETS = new Map([
  ["b", "build"],
  ["e", "e2e"],
  ["l", "lint"],
  ["s", "serve"],
  ["t", "test"],
]);

export const nx: Tool = {
  name: "Nx",
  packages: ["nx"],
  programs: ["nx"],
  ownKeys: /^NX_(?!PUBLIC_)/,
  starts: invocationsOf,
  laterLoader: {
    filesOf: filesOfAnyTask,
    // Nx reads the root's files even with this, and then removes their keys from the environment of each task.
    offSwitch: (_, { root, textOf }) =>
      NX_ROOT_FILES.some((name) => textOf(`${root}/${name}`)) ? undefined : ["NX_LOAD_DOT_ENV_FILES", "false"],
  },
  setUp: {
    advice: 'Load envtree inside each task, with envtree -- COMMAND or import "envtree/load", and not only around nx.',
    configs: ["nx.json"],
    isDone: ({ calls }) => !calls.some(({ wrapper }) => wrapper && !wrapper.includes("--nested")),
    faultOf({ config, calls, textOf }, values) {
      // Under `nested`, the tasks load their own values.
      const isNested = /"nested"\s*:\s*true/.test(textOf("package.json") ?? "");
      if (!config || isNested || !calls.some(({ wrapper }) => wrapper && !wrapper.includes("--nested")))
        return undefined;
      const cut = values.filter(
        ({ ownFile = "", isAsWritten, value }) =>
          NX_ROOT_FILES.includes(ownFile) && isAsWritten && holdsReference(value),
      );
      return faultFor("Nx reads the root's files again after envtree, and so cuts at a $ the value of", cut);
    },
  },
};

function invocationsOf(words: string[], view: DirectoryView): Invocation[] {
  const line = new CommandLine(spreadLists(words), VALUE_FLAGS);
  const [first, second] = line.operands;
  const listed = (flags: string): string[] => line.values(flags).flatMap((list) => list.split(","));
  if (!first || BUILT_IN_COMMANDS.split(" ").includes(first)) return [];
  if (first === "exec") return [{ command: line.rest }];
  let configuration = line.value("-c --configuration") ?? (line.has("--prod") ? "production" : undefined);
  let targets = [SHORT_TARGETS.get(first) ?? first];
  let projects = second ? [second] : listed("-p --project");
  if (first === "run-many" || first.startsWith("affected")) {
    // `affected:build` is the older form of `affected -t build`.
    targets = [...first.split(":").slice(1), ...listed("-t --targets --target")];
    const named = listed("-p --projects").map((name) => name.replace(/^(!?)(?:name|directory):/, "$1"));
    projects = [...(named.length ? named : ["**"]), ...listed("--exclude").map((name) => `!${name}`)];
  } else if (first === "run") {
    const [project = "", ...parts] = second?.split(":") ?? [];
    [projects, targets] = parts.length ? [[project], [parts.join(":")]] : [[], [project]];
    // A script's name may hold a colon itself, as build:docs does.
    const isScript = view.packages(projects).some((directory) => hasScript(directory, targets[0], view));
    if (parts[1] && !isScript) [targets, configuration] = [parts.slice(0, 1), parts[1]];
  }
  const directories = projects.length ? view.packages(projects) : ["."];
  // Nx hands the flags that it does not know to the target.
  const mode = line.value("--mode");
  const appended = mode ? [`--mode=${mode}`, ...line.rest] : line.rest;
  const invocations = targets.flatMap((name) => {
    const task = { name, mode: mode ?? modeOfConfiguration(name, configuration) };
    const starts = directories.flatMap((directory) => invocationsOfTarget(directory, name, appended, view));
    return [{ task, packages: projects.length ? projects : undefined }, ...starts.map((start) => ({ ...start, task }))];
  });
  // `run-many` and `affected` take no operand but their own name.
  return [...invocations, ...flagDoubts(line, SWITCHES, /^(?:run-many|affected)/.test(first) ? 1 : 2)];
}

/** `-t build test` becomes `-t build -t test`. */
function spreadLists(words: string[]): string[] {
  let flag: string | undefined;
  return words.flatMap((word) => {
    if (!word.startsWith("-")) return flag ? [flag, word] : word;
    flag = /^(?:-[tp]|--targets?|--projects|--exclude)$/.test(word) ? word : undefined;
    return flag ? [] : word;
  });
}

function hasScript(directory: string, name: string | undefined, { jsonOf }: DirectoryView): boolean {
  const scripts = jsonOf(`${directory}/package.json`)?.scripts;
  return isRecord(scripts) && name !== undefined && Object.hasOwn(scripts, name);
}

/** Nothing for a target that an executor or a plugin carries out. */
function invocationsOfTarget(directory: string, name: string, appended: string[], view: DirectoryView): Invocation[] {
  const targets = view.jsonOf(`${directory}/project.json`)?.targets;
  const target = isRecord(targets) && isRecord(targets[name]) ? targets[name] : {};
  const options = isRecord(target.options) ? target.options : {};
  const commands = [target.command, options.command, options.commands].flat().flatMap((one) => {
    const command = isRecord(one) ? one.command : one;
    return typeof command === "string" ? command : [];
  });
  const cwd = `${view.root}/${typeof options.cwd === "string" ? options.cwd : ""}`.replace(
    /.*\{projectRoot\}/,
    () => directory,
  );
  if (commands.length) return commands.map((shellLine) => ({ shellLine, scriptArguments: appended, directory: cwd }));
  const isScript = !target.executor && hasScript(directory, name, view);
  return isScript ? [{ script: name, scriptArguments: appended, directory }] : [];
}

/**
 * A task may depend on any other, so every file that is named like one of Nx's counts. Only a mode's file does not,
 * unless the command names that mode as a target or a configuration.
 */
function filesOfAnyTask(
  { words }: LoaderCall,
  { root, packages, namesIn, textOf }: DirectoryView,
): string[] | undefined {
  const directories = [root, ...packages([])];
  const configs = directories.flatMap((one) =>
    ["nx", "project", "package"].map((name) => textOf(`${one}/${name}.json`)),
  );
  if (configs.some((text) => text?.includes('"envFile"'))) return undefined;
  const named = words.flatMap((word) => (word === "--prod" ? "production" : word.split(/[:=,]/)));
  const isRead = (name: string): boolean => {
    const mode = /^\.env\.(development|production|test)(?:\.local)?$/.exec(name)?.[1];
    const isOther = /\.(?:keys|example|sample|template|defaults)\b/.test(name);
    return /^\.env(?:\.|$)|^\..+\.env$/.test(name) && !isOther && (!mode || named.includes(mode));
  };
  const found = directories.map((one) => namesIn(one)?.flatMap((name) => (isRead(name) ? `${one}/${name}` : [])));
  return found.every((files) => files !== undefined) ? found.flat() : undefined;
}
