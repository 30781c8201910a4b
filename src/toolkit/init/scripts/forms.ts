// The envtree commands that could stand for an old call. The proof picks the first that means the same.
import path from "node:path";
import type { Options } from "../../../core/resolve/options/types";
import type { OldCall } from "../loaders/loader";
import { namedFiles } from "../proof/old-files";

export interface Form {
  /** As they are typed. */
  flags: string[];
  /** What they mean. */
  options: Options;
}

const NONE: Form = { flags: [], options: {} };
const form = (flags: string, options: Options): Form => ({ flags: flags.split(" "), options });

export function joinForms(...forms: Form[]): Form {
  return {
    flags: forms.flatMap(({ flags }) => flags),
    options: Object.assign({}, ...forms.map(({ options }) => options)),
  };
}

/** Shortest first. `inForce` holds the options that apply without a flag. */
export function formsFor(call: OldCall, inForce: Options): Form[] {
  const { cwd, ...search } = call.search.options;
  const always = joinForms(
    {
      flags: call.search.flags,
      options: { ...search, ...(cwd && { cwd: path.resolve(call.directory, String(cwd)) }) },
    },
    call.override === inForce.override
      ? NONE
      : form(call.override ? "-o" : "--no-override", { override: call.override }),
    call.expand === Boolean(inForce.expand)
      ? NONE
      : form(call.expand ? "--expand" : "--no-expand", { expand: call.expand }),
    call.namesInArguments ? form("--expand-args", {}) : NONE,
    { flags: call.variables.flatMap(({ raw }) => ["-v", raw]), options: {} },
  );
  const choices = [
    [NONE, form("--no-defaults", { defaults: false })],
    call.expand ? [NONE, form("--expand=all", { expand: "all" })] : [NONE],
    [...walkingForms(call), ...namingForms(call, inForce)],
  ];
  return choices
    .reduce((forms, choice) => forms.flatMap((one) => choice.map((other) => joinForms(one, other))), [always])
    .sort((one, other) => one.flags.join(" ").length - other.flags.join(" ").length);
}

function walkingForms({ loader, cascade, search }: OldCall): Form[] {
  if (loader.findFiles) {
    const depths = search.options.depth ? [NONE] : [NONE, form("--depth 4", { depth: 4 })];
    return depths.flatMap((depth) => [depth, joinForms(depth, form("--strategy winner", { strategy: "winner" }))]);
  }
  return cascade?.text
    ? [NONE, { flags: ["-c", cascade.raw], options: { strategy: "directory", mode: cascade.text } }]
    : [NONE];
}

function namingForms(call: OldCall, inForce: Options): Form[] {
  const { files, cascade, override, requiresFiles } = call;
  if (!files.length) return [];
  // Under -o the old tools let the last file win. --path gets no note about that.
  const isReversed = override && files.length > 1;
  const flags = (isReversed ? files.toReversed() : files).flatMap(({ raw }) => [isReversed ? "--path" : "-e", raw]);
  const paths = cascade ? namedFiles(call) : files.map(({ text }) => text);
  const ifExists = !requiresFiles;
  return [
    joinForms(
      ifExists === inForce.ifExists ? NONE : form(ifExists ? "--if-exists" : "--no-if-exists", { ifExists }),
      { flags, options: { path: isReversed ? paths.toReversed() : paths } },
      cascade
        ? { flags: ["-c", cascade.raw].filter(Boolean), options: cascade.text ? { mode: cascade.text } : {} }
        : NONE,
    ),
  ];
}
