import { EnvText } from "../../core/edit/env-text";
import { changeFile } from "../../core/safe-writes/change";
import { encryptedVariables } from "../../core/secrets/encryption/values";
import { EnvtreeError, inFile } from "../../core/support/errors";
import type { Variable } from "../../core/syntax/tokenizer";
import { decryptText } from "./decrypt-text";
import { committableFiles } from "./in-git";
import { keySelector, notesOnUnmatched } from "./key-selection";
import type { DecryptOptions, SecretFilesReport } from "./options";
import { changeTargets, refuseKeyFile, reportOf, type Target, targetsWithKeys } from "./targets";

/**
 * Decrypts the values of a file in place. The public key stays, so that `encrypt` uses the same pair again.
 * If a value does not open, it throws and no file changes.
 *
 * @example
 * decrypt({ file: ".env.production", only: ["API_URL"] });
 */
export function decrypt(options: DecryptOptions = {}): SecretFilesReport {
  const targets = targetsWithKeys(options, ["only", "except"]);
  const changed = targets.filter(({ envText }) => selectedIn(envText, options).length);
  changeTargets(
    changed,
    (envText, { file, settings }) => decryptText(file, envText, settings, selectedIn(envText, options)),
    options.dryRun,
  );
  const report = reportOn(targets, options);
  if (options.dryRun || !changed[0]) return report;
  const files = changed.map(({ file }) => file);
  report.notes.push(...notesOnExposure(files, changed[0], "Run envtree encrypt before you commit."));
  return report;
}

/** For `decrypt --output`: the plain text of one file goes to another, or to a function, and the file stays encrypted. */
export function decryptTo(output: string | ((text: string) => void), options: DecryptOptions): SecretFilesReport {
  const { dryRun } = options;
  const [target] = targetsWithKeys({ ...options, workspace: false }, ["only", "except"]) as [Target];
  const { file, envText, settings } = target;
  const text = String(inFile(file, () => decryptText(file, envText, settings, selectedIn(envText, options))));
  const report = reportOn([target], options);
  if (typeof output === "function") {
    if (!dryRun) output(text);
    return report;
  }
  const changed = writeCopy(output, text, target, dryRun);
  if (!dryRun)
    report.notes.push(...notesOnExposure([output], target, "Have git ignore it, or delete it before you commit."));
  return { ...report, changed, files: report.files.map((result) => ({ ...result, path: output, changed })) };
}

function selectedIn(envText: EnvText, options: DecryptOptions): Variable[] {
  const isSelected = keySelector(options);
  return encryptedVariables(envText).filter(({ key }) => isSelected(key));
}

function reportOn(targets: Target[], options: DecryptOptions): SecretFilesReport {
  const keysOf = ({ envText }: Target): string[] => selectedIn(envText, options).map(({ key }) => key);
  return reportOf(targets, (target) => ({ keys: keysOf(target) }), notesOnUnmatched(options.only, targets));
}

function writeCopy(copy: string, text: string, { file, settings }: Target, dryRun: boolean | undefined): boolean {
  refuseKeyFile(copy, settings);
  const replace = (present: string): string => {
    if (present === text || !(settings.disk.isSameFile(copy, file) || encryptedVariables(new EnvText(present)).length))
      return text;
    throw new EnvtreeError(
      "FILE_PROTECTED",
      "is an encrypted file, so plain values are not written to it. Name another output.",
    );
  };
  const options = {
    create: "always",
    makePrivate: true,
    allowPlain: true,
    encoding: settings.encoding,
    dryRun,
  } as const;
  return changeFile(copy, replace, options).changed;
}

function notesOnExposure(files: string[], { settings }: Target, advice: string): string[] {
  return committableFiles(files, settings).map(
    ({ file, isTracked }) =>
      `${file}: it is ${isTracked ? "tracked" : "not ignored"} by git, and now holds plain values. ${advice}`,
  );
}
