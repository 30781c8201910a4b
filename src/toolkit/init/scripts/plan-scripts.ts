// What becomes of each script that uses an old tool.
import path from "node:path";
import type { Location } from "../../../core/edit/json";
import { TOOLS } from "../../../integrations/tools/all-tools";
import { jsonFields } from "../../../integrations/workspace/json-fields";
import type { Package } from "../../../integrations/workspace/package";
import { Untranslatable } from "../loaders/loader";
import { nestingComparer, type PlannedRun } from "../proof/nesting";
import { type LoadDifference, NO_DIFFERENCE } from "../proof/proof";
import type { Scenarios } from "../proof/scenarios";
import type { Repository } from "../repository";
import { Callers } from "./callers";
import { findUses, type LoaderUse, type ScriptUses } from "./find-uses";
import { joinFlagSets } from "./flag-sets";
import { replacementFor, type Translation, Translator, WouldDiffer } from "./translate";

/** A command in a package.json, or in the project.json of an Nx project. */
interface Script {
  member: Package;
  file: string;
  /** The script's name, or for a command elsewhere its place, such as `prisma.seed`. */
  name: string;
  location: Location;
  text: string;
}

export type OldScript = Script & ScriptUses;

export interface TranslatedUse extends Translation {
  use: LoaderUse;
}

/** A script is rewritten whole or not at all. */
export interface ScriptPlan extends Script {
  translated: TranslatedUse[];
  /** Why it stays as it is. */
  left?: { reason: string; difference?: LoadDifference };
}

export function findOldScripts(repository: Repository): OldScript[] {
  const { root, members, disk } = repository;
  const callers = new Callers(repository);
  const scriptsIn = (member: Package, file: string, fields: unknown): OldScript[] =>
    stringsIn(fields, []).flatMap(([location, text]): OldScript | [] => {
      const isScript = location[0] === "scripts" && member.scripts[location[1] ?? ""] === text;
      const script = { member, file, name: location.slice(Number(isScript)).join("."), location, text };
      const { uses, reasons } = findUses(text, { member, root, callers, disk });
      if (isScript || TOOLS.some(({ commandFields }) => commandFields?.includes(script.name)))
        return uses.length || reasons.length ? { ...script, uses, reasons } : [];
      const isCommand = uses.length > 0 && script.name !== "description";
      return isCommand ? { ...script, uses: [], reasons: ["another tool runs it, perhaps in another directory"] } : [];
    });
  return members.flatMap((member) =>
    ["package.json", "project.json"]
      .map((name) => path.join(member.directory, name))
      .flatMap((file) => scriptsIn(member, file, file === member.manifest ? member.fields : jsonFields(file, disk))),
  );
}

function stringsIn(value: unknown, location: Location): [Location, string][] {
  if (typeof value === "string") return [[location, value]];
  if (typeof value !== "object" || !value) return [];
  return Object.entries(value).flatMap(([name, inner]) => stringsIn(inner, [...location, name]));
}

export function planScripts(scripts: OldScript[], repository: Repository, scenarios: Scenarios): ScriptPlan[] {
  const translator = new Translator(repository, scenarios);
  return scripts.map(({ uses, reasons: [reason], ...script }) => {
    const leave = (left: ScriptPlan["left"]): ScriptPlan => ({ ...script, translated: [], left });
    if (reason) return leave({ reason });
    try {
      return { ...script, translated: uses.map((use) => ({ use, ...translator.translate(use) })) };
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      return leave({ reason: error.message, difference: error instanceof WouldDiffer ? error.difference : undefined });
    }
  });
}

export interface NestingConflict {
  script: ScriptPlan;
  outer: TranslatedUse;
  keys: string[];
}

/** The scripts under which `nested` would give another script other values. `envtreeUsers` run envtree already. */
export function nestingConflicts(
  plans: ScriptPlan[],
  envtreeUsers: Package[],
  scenarios: Scenarios,
): NestingConflict[] {
  const all = plans.flatMap((script) =>
    script.translated.map((outer) => {
      const { call, whenCalled } = outer.use;
      const programs = [call, ...whenCalled.map((use) => use.call)].flatMap((one) => one.programs);
      const run: PlannedRun = { call, options: outer.flagSet.options, programs };
      return { script, outer, run };
    }),
  );
  const present = envtreeUsers.map(
    ({ directory }): PlannedRun => ({
      call: { directory, assignments: {}, variables: [], programs: [] },
      options: {},
      programs: [],
    }),
  );
  const keysChangedUnder = nestingComparer([...all.map(({ run }) => run), ...present], scenarios);
  return all
    .filter(({ outer }) => !outer.use.preload)
    .map(({ script, outer, run }) => ({ script, outer, keys: keysChangedUnder(run) }))
    .filter(({ keys }) => keys.length);
}

/** For a repository that has chosen `nested`: the outer script turns it off, and so keeps the inner values. */
export function turnNestingOff({ outer, keys }: NestingConflict): void {
  outer.flagSet = joinFlagSets({ flags: ["--no-nested"], options: { nested: false } }, outer.flagSet);
  const { avoided = NO_DIFFERENCE } = outer;
  outer.avoided = { ...avoided, keys: [...new Set([...avoided.keys, ...keys])].sort() };
}

export function rewriteScript(
  { text: original, translated }: ScriptPlan,
  isCommandName: (word: string) => boolean,
): string {
  return translated.reduceRight((script, { use, flagSet }) => {
    const { start, end, text } = replacementFor(use, flagSet, isCommandName);
    return script.slice(0, start) + text + script.slice(end);
  }, original);
}
