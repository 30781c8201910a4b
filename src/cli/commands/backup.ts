import { fileOfMode, winningFile } from "../../core/loader/target";
import { possibleCandidates } from "../../core/resolve/rank";
import {
  type BackupOptions,
  backup,
  deleteBackups,
  isBackupOfAnother,
  listBackups,
} from "../../core/safe-writes/backups";
import { EnvtreeError } from "../../core/support/errors";
import { say } from "../../core/support/stderr";
import { restoreEncrypted } from "../../toolkit/encrypt/restore";
import { type Arguments, usageError } from "../arguments/arguments";
import { settingsFrom } from "../arguments/resolver-flags";
import { ANY, type Command, JSON_FLAG } from "../command";
import { BACKUP_DIR_FLAG } from "../editing";
import { table } from "../output/layout";
import { counted, print, printJson, shortPath } from "../output/stdout";

export const command: Command = {
  summary: "make, list, restore and delete a file's backups",
  usage: "create | list | restore [BACKUP] | delete [BACKUP...]",
  operands: [1, ANY],
  flags: {
    file: { short: "f", value: "FILE", help: "use this file, and not the winning one" },
    keep: { value: "N", help: "delete spares the N newest" },
    ...BACKUP_DIR_FLAG,
    ...JSON_FLAG,
  },
  examples: ["envtree backup create", "envtree backup restore --file .env.local", "envtree backup delete --keep 5"],

  run(args) {
    const [action, ...names] = args.operands;
    const options = { backupDir: args.path("backupDir") };
    const file =
      args.path("file") ?? (action === "create" ? winningFile(settingsFrom(args)) : lastWinner(args, options));
    const report = (data: unknown, message: string): number => {
      if (args.isOn("json")) return printJson(data);
      say(message);
      return 0;
    };
    if (action === "create" && !names.length) {
      const copy = backup(file, options);
      return args.isOn("json") ? printJson({ path: copy }) : print(shortPath(copy));
    }
    if (action === "list" && !names.length) {
      const backups = listBackups(file, options);
      if (args.isOn("json") || !backups.length) return report(backups, `${shortPath(file)} has no backups`);
      return print(table(backups.map(({ path, size }) => [shortPath(path), counted(size, "byte")])));
    }
    if (action === "restore" && names.length <= 1) {
      const [from] = names;
      if (from && !args.text("file") && !args.text("path") && isBackupOfAnother(file, from)) {
        const message = `is not restored from ${from}, which is another file's backup. Name the file to restore with --file.`;
        throw new EnvtreeError("BACKUP_NOT_FOUND", message, { file });
      }
      const { notes, ...restored } = restoreEncrypted(file, from, options, () => settingsFrom(args));
      notes.forEach(say);
      const kept = restored.backup ? `; what it replaced is ${shortPath(restored.backup)}` : "";
      return report(restored, `restored ${shortPath(file)} from ${shortPath(restored.from)}${kept}`);
    }
    if (action !== "delete") throw usageError(`the form is: envtree backup ${command.usage}`);
    const deleted = deleteBackups(file, {
      ...options,
      keep: args.count("keep"),
      only: names.length ? names : undefined,
    });
    return report(deleted, `deleted ${counted(deleted.length, "backup")} of ${shortPath(file)}`);
  },
};

/** A deleted file with backups still counts, or restoring it would roll back a weaker file instead. */
function lastWinner(args: Arguments, options: BackupOptions): string {
  const settings = settingsFrom(args);
  const winner = winningFile(settings);
  const stands = (file: string): boolean =>
    (settings.disk.hasFile(file) || listBackups(file, options).length > 0) && fileOfMode(file, settings) === file;
  const strongest = possibleCandidates(settings).find(({ kind, path }) => kind !== "defaults" && stands(path))?.path;
  return strongest && !settings.disk.hasFile(strongest) && !settings.path ? strongest : winner;
}
