// The flags with which envtree might replace an old call. The proof picks the first set that gives the same values.
import path from "node:path";
import type { Options } from "../../../core/resolve/options/types";
import type { OldCall } from "../loaders/loader";
import { namedFiles } from "../proof/old-files";

export interface FlagSet {
  /** As they are typed. */
  flags: string[];
  /** What they mean. */
  options: Options;
}

const NONE: FlagSet = { flags: [], options: {} };
const flagSet = (flags: string, options: Options): FlagSet => ({ flags: flags.split(" "), options });

export function joinFlagSets(...flagSets: FlagSet[]): FlagSet {
  return {
    flags: flagSets.flatMap(({ flags }) => flags),
    options: Object.assign({}, ...flagSets.map(({ options }) => options)),
  };
}

/** Shortest first. `configured` holds the options that apply without a flag. */
export function candidateFlagSets(call: OldCall, configured: Options): FlagSet[] {
  const { cwd, ...search } = call.search.options;
  const always = joinFlagSets(
    {
      flags: call.search.flags,
      options: { ...search, ...(cwd && { cwd: path.resolve(call.directory, String(cwd)) }) },
    },
    call.override === configured.override
      ? NONE
      : flagSet(call.override ? "-o" : "--no-override", { override: call.override }),
    call.expand === Boolean(configured.expand)
      ? NONE
      : flagSet(call.expand ? "--expand" : "--no-expand", { expand: call.expand }),
    call.namesInArguments ? flagSet("--expand-args", {}) : NONE,
    { flags: call.variables.flatMap(({ raw }) => ["-v", raw]), options: {} },
  );
  const choices = [
    [NONE, flagSet("--no-defaults", { defaults: false })],
    call.expand ? [NONE, flagSet("--expand=all", { expand: "all" })] : [NONE],
    [...searchFlagSets(call), ...namedFileFlagSets(call, configured)],
  ];
  return choices
    .reduce((flagSets, choice) => flagSets.flatMap((one) => choice.map((other) => joinFlagSets(one, other))), [always])
    .sort((one, other) => one.flags.join(" ").length - other.flags.join(" ").length);
}

function searchFlagSets({ loader, cascade, search }: OldCall): FlagSet[] {
  if (loader.findFiles) {
    const depths = search.options.depth ? [NONE] : [NONE, flagSet("--depth 4", { depth: 4 })];
    return depths.flatMap((depth) => [
      depth,
      joinFlagSets(depth, flagSet("--strategy winner", { strategy: "winner" })),
    ]);
  }
  return cascade?.text
    ? [NONE, { flags: ["-c", cascade.raw], options: { strategy: "directory", mode: cascade.text } }]
    : [NONE];
}

function namedFileFlagSets(call: OldCall, configured: Options): FlagSet[] {
  const { files, cascade, override, requiresFiles } = call;
  if (!files.length) return [];
  // Under -o the old tools let the last file win. --path gets no note about that.
  const isReversed = override && files.length > 1;
  const flags = (isReversed ? files.toReversed() : files).flatMap(({ raw }) => [isReversed ? "--path" : "-e", raw]);
  const paths = cascade ? namedFiles(call) : files.map(({ text }) => text);
  const ifExists = !requiresFiles;
  return [
    joinFlagSets(
      ifExists === configured.ifExists ? NONE : flagSet(ifExists ? "--if-exists" : "--no-if-exists", { ifExists }),
      { flags, options: { path: isReversed ? paths.toReversed() : paths } },
      cascade
        ? { flags: ["-c", cascade.raw].filter(Boolean), options: cascade.text ? { mode: cascade.text } : {} }
        : NONE,
    ),
  ];
}
