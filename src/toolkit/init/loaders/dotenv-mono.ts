import path from "node:path";
import { checkOptions } from "../../../core/resolve/options/table";
import { priorityTable } from "../../../core/resolve/rank";
import { DEFAULT_DEPTH, walkUp } from "../../../core/resolve/walk";
import { isLoadable, namedFiles } from "../proof/old-files";
import { refuseVault } from "./dotenv";
import { type FlagReader, readMinimistCommand } from "./flags";
import type { Loader } from "./loader";

const searchFlag = (name: string): [string, FlagReader] => [
  `--${name}`,
  ({ search }, value) => {
    const { text, raw } = value.fixed();
    search.flags.push(`--${name}`, raw);
    search.options = { ...search.options, ...checkOptions({ [name]: text }, () => `--${name}`) };
  },
];

const FLAGS = Object.fromEntries(["cwd", "depth", "extension", "defaults", "priorities"].map(searchFlag));

export const dotenvMono: Loader = {
  name: "dotenv-mono",
  packageName: "dotenv-mono",
  programs: ["dotenv", "dotenv-mono"],
  preloads: ["dotenv-mono/load"],
  defaults: { override: false, expand: true, requiresFiles: false },
  settings: /^DOTENV_(?:CONFIG_\w+|KEY)$/,
  refuseUnprovable(call, disk) {
    const found = [undefined, "test", "production"].flatMap((mode) => dotenvMono.findFiles?.(call, mode, disk) ?? []);
    refuseVault({ ...call, files: [...call.files, ...found.map(({ path }) => ({ text: path, raw: path }))] }, disk);
  },
  readCommand: (call, words) => readMinimistCommand(call, words, FLAGS),
  expansion: () => ({ skipsEmptyValues: true }),

  findFiles(call, mode = "development", disk) {
    const {
      cwd = "",
      depth = DEFAULT_DEPTH,
      extension = "",
      priorities,
      defaults = ".env.defaults",
    } = call.search.options;
    const start = path.resolve(call.directory, String(cwd));
    const { directories } = walkUp(start, (_, count) => (count === depth ? "depth" : undefined));
    const nearest = (names: string[]): string[] =>
      directories
        .flatMap((directory) => names.map((name) => path.join(directory, name)))
        // A directory of that name ends the search, and loads nothing.
        .filter((file) => disk.find(file)?.target)
        .slice(0, 1);
    const ranked = Object.entries(priorityTable({ mode, extension, priorities }))
      .sort((one, other) => other[1] - one[1])
      .map(([name]) => name);
    // It loads the defaults file after each of the others.
    return (call.files.length ? namedFiles(call).map((file) => [file]) : [nearest(ranked)])
      .flatMap((files) => [
        ...files.map((file) => ({ path: file, overrides: call.override })),
        ...nearest([String(defaults)]).map((file) => ({ path: file, overrides: false })),
      ])
      .filter((file) => isLoadable(file.path, disk));
  },
};
