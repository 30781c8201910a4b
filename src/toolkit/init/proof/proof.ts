// Compares what an old call gives with what an envtree command gives.
// Most .env files are ignored by git, so the files on this machine prove little. Each comparison is therefore made in
// three states of the disk, in every mode, and with the keys set in the shell and not.
import { shellOf } from "../../../core/inherited/shell";
import { type Evaluation, evaluate } from "../../../core/resolve/evaluate";
import { isStrict } from "../../../core/resolve/options/deployed-modes";
import { resolveSettings } from "../../../core/resolve/options/settings";
import type { Options } from "../../../core/resolve/options/types";
import { STORE_SCHEME } from "../../../core/secrets/store-references";
import { EnvtreeError } from "../../../core/support/errors";
import { remember } from "../../../core/support/memo";
import { inferMode } from "../../../integrations/commands/command-mode";
import { modesOf } from "../../../integrations/commands/program-modes";
import {
  type LoaderContext,
  type OldCall,
  type OldDefinition,
  type OldValue,
  SHELL_VALUE,
  UNSURE,
  variablesOf,
} from "../loaders/loader";
import { filesLoadedBy, namedFiles, strongestFirst } from "./old-files";
import { oldValues, readLines } from "./old-values";
import type { PlannedDisk } from "./planned-disk";
import type { Scenarios } from "./scenarios";

/** How an envtree command differs from the old call. It holds no value. */
export interface LoadDifference {
  /** The keys that would get another value, or be added or lost. */
  keys: string[];
  /** The keys whose old value depends on the tool's version, or is fetched or decrypted. */
  unsure: string[];
  /** The files that only envtree loads, and those that only the old tool does. */
  added: string[];
  lost: string[];
  /** The files that both load, in another order. */
  reordered: string[];
  /** The names in the command's words that may have no value, which stops `--expand-args`. */
  unset: string[];
  /** One of the two would refuse to run the program. */
  stops: boolean;
}

interface Trial {
  disk: PlannedDisk;
  shell: Record<string, string>;
  /** The old tool's files by real path, strongest first. */
  files: string[];
  values: Map<string, OldValue>;
  stops: boolean;
}

export const NO_DIFFERENCE: LoadDifference = {
  keys: [],
  unsure: [],
  added: [],
  lost: [],
  reordered: [],
  unset: [],
  stops: false,
};

/** Zero if the two mean the same. */
export function differenceSize({ stops, ...lists }: LoadDifference): number {
  return Object.values(lists).flat().length + Number(stops);
}

function joinDifferences(differences: LoadDifference[]): LoadDifference {
  const union = (list: Exclude<keyof LoadDifference, "stops">): string[] =>
    [...new Set(differences.flatMap((difference) => difference[list]))].sort();
  return {
    keys: union("keys"),
    unsure: union("unsure"),
    added: union("added"),
    lost: union("lost"),
    reordered: union("reordered"),
    unset: union("unset"),
    stops: differences.some(({ stops }) => stops),
  };
}

/** Equal for two calls that any comparison treats alike. */
export function cacheKeyOf({ programs, ...call }: LoaderContext, modeVariable = "NODE_ENV"): string {
  const modes = modesOf(programs, { modeVariable, shell: shellOf(call.assignments) }).map(({ mode }) => mode);
  const hasTasks = programs.some(({ tasks }) => tasks.length);
  return JSON.stringify([call, modes, hasTasks], (key, value) =>
    key === "start" || key === "end" ? undefined : value,
  );
}

export class Proof {
  readonly #trials: Trial[];
  readonly #known = new Map<string, LoadDifference>();

  constructor(
    private readonly call: OldCall,
    scenarios: Scenarios,
    /** The variable that envtree takes its mode from. The old tools know only NODE_ENV. */
    private readonly modeVariable: string,
  ) {
    const { NODE_ENV: given } = call.assignments;
    const modes =
      given && modeVariable === "NODE_ENV" && given !== SHELL_VALUE ? [given] : [undefined, ...scenarios.modes];
    this.#trials = scenarios.disksFor(namedFiles(call)).flatMap((disk) => {
      const lines = new Map<string, OldDefinition[]>();
      return modes.flatMap((mode) => this.#trialsOf(disk, mode, lines));
    });
  }

  /** A missing file stops `run`, but not a preload. */
  compare(options: Options, isPreload: boolean): LoadDifference {
    return remember(this.#known, JSON.stringify([options, isPreload]), () =>
      joinDifferences(
        this.#trials.flatMap((trial) => {
          const runs = simulateRuns(this.call, options, trial, isPreload);
          return (runs.length ? runs : [undefined]).map((run) => differenceIn(trial, run, this.call.namesInArguments));
        }),
      ),
    );
  }

  #trialsOf(disk: PlannedDisk, mode: string | undefined, lines: Map<string, OldDefinition[]>): Trial[] {
    const { call, modeVariable } = this;
    const { NODE_ENV: given, ...assignments } = call.assignments;
    const nodeEnv = given && given !== SHELL_VALUE ? given : mode;
    const loaded = filesLoadedBy(call, nodeEnv, disk).map((file) => ({
      ...file,
      lines: remember(lines, file.path, () => readLines(call, disk.plainText(file.path))),
    }));
    const all = loaded.flatMap((file) => file.lines);
    const defined = new Set(all.map(({ key }) => key));
    const referenced = all.flatMap(({ value }) => String(value).match(/(?<=\$\{?)[A-Za-z_]\w*/g) ?? []);
    const outside = referenced.filter((name) => !defined.has(name));

    const shells = [[], ...(outside.length ? [outside] : []), [...defined]].map((names) => ({
      // NODE_ENV and DOTENV_CONFIG_* would choose other files.
      ...Object.fromEntries(
        names.flatMap((name) => (/^(?:NODE_ENV$|DOTENV_CONFIG_)/.test(name) ? [] : [[name, SHELL_VALUE]])),
      ),
      ...assignments,
      ...(mode && { [modeVariable]: mode }),
      ...(nodeEnv && { NODE_ENV: nodeEnv }),
    }));
    const files = [...new Set(strongestFirst(loaded).map((file) => disk.real(file)))];
    const stops = call.requiresFiles && loaded.length < call.files.length;
    return shells.map((shell) => ({ disk, shell, files, stops, values: oldValues(call, loaded, shell) }));
  }
}

function differenceIn(
  { disk, shell, files, values, stops }: Trial,
  after: Evaluation | undefined,
  namesInArguments: string[] = [],
): LoadDifference {
  if (!after || stops) return { ...NO_DIFFERENCE, stops: !after !== stops };
  const { env } = after.resolution;
  const names = [...new Set([...values.keys(), ...Object.keys(env)])];
  const isUnsure = (key: string): boolean => values.get(key) === UNSURE;
  // init fetches nothing, but `run` would replace a reference that the old loader handed on as text.
  const isFetched = (key: string): boolean =>
    Boolean(after.settings.secretStores?.length) && STORE_SCHEME.test(env[key] ?? "");
  const isChanged = (key: string): boolean =>
    isFetched(key) || (values.get(key) ?? shell[key]) !== (env[key] ?? shell[key]);
  const loaded = after.resolution.files.map((file) => disk.real(file));
  const added = loaded.filter((file) => !files.includes(file));
  const lost = files.filter((file) => !loaded.includes(file));
  return {
    keys: names.filter((key) => !isUnsure(key) && isChanged(key)),
    unsure: names.filter(isUnsure),
    added,
    lost,
    reordered: added.length || lost.length ? [] : loaded.filter((file, at) => file !== files[at]),
    unset: namesInArguments.filter((name) => (env[name] ?? shell[name]) === undefined),
    stops: false,
  };
}

/**
 * What envtree gives in the old call's place, in the mode that `run` takes from the command. Where a task runner's
 * tasks run in several modes, each of those follows. Empty if envtree would stop with an error.
 */
export function simulateRuns(
  call: LoaderContext,
  options: Options,
  { disk, shell }: Pick<Trial, "disk" | "shell">,
  isPreload = false,
): Evaluation[] {
  const variables = variablesOf(call);
  try {
    const given = resolveSettings(
      { cwd: call.directory, ...options, processEnv: { ...shell, ...variables } },
      { disk },
    );
    const { settings, taskModes = [] } = inferMode(given, isPreload ? [] : call.programs);
    const runs = [settings.mode, ...taskModes].map((mode) =>
      evaluate({ ...settings, mode, pinned: Object.keys(variables) }),
    );
    const stops = ({ failures, fileErrors, resolution }: Evaluation): unknown =>
      failures[0] ||
      (!isPreload && fileErrors[0]) ||
      (isStrict({ ...settings, mode: resolution.mode }) && resolution.diagnostics[0]);
    return runs.some(stops) ? [] : runs;
  } catch (error) {
    if (error instanceof EnvtreeError) return [];
    throw error;
  }
}
