// Documents in files.
import fs from "node:fs";
import path from "node:path";
import { compileTexts, type DirectiveOptions, type NamedText } from "../edit/compile";
import { EnvDocument, isDocument } from "../edit/document";
import { checkOptionNames, type Value } from "../edit/input";
import { EnvtreeError } from "../support/errors";
import { readBytes, unreadable } from "../support/read-bytes";
import { canonicalEncoding, decode } from "../syntax/decode";
import { type BackupOptions, type RotationOptions, storeBackup } from "./backups";
import { type ChangeOptions, changeFiles, type FileChange, type TextChange } from "./change";
import { checkPath, type FilePath } from "./file-path";
import { withLock } from "./lock";
import { writing } from "./system";

/** The options of `readDocument`. */
export interface ReadOptions {
  /** A Buffer encoding or WHATWG label, for a file in a legacy code page. Default: UTF-8 and UTF-16 are detected. */
  encoding?: string;
}

/** The options of `editFile`. */
export interface EditOptions extends ReadOptions, BackupOptions {
  /** A missing file counts as empty, and is made if the change gives it any text. Default: false, so it is an error. */
  create?: boolean;
  /** Backs the file up before it changes. Default: false. */
  backup?: boolean;
  /** Works out the change and writes nothing. Default: false. */
  dryRun?: boolean;
  /** How long to wait for another writer, in milliseconds. Default: 10,000. */
  lockTimeout?: number;
}

/** What `editFile` or `createFile` did. */
export interface EditResult extends FileChange {
  /** The path of the backup, if one was made. */
  backup: string | undefined;
}

/** What `compile` joins: a path, a text with a line break, `{ text }` or a document. */
export type CompileSource = FilePath | NamedText | EnvDocument;

/** The options of `compile`. */
export interface CompileOptions extends DirectiveOptions, ReadOptions {}

function checkEncoding(encoding: string | undefined): string | undefined {
  if (encoding === undefined || canonicalEncoding(String(encoding))) return encoding;
  throw new EnvtreeError("INVALID_OPTION", 'the option "encoding" must be a Buffer encoding or a WHATWG label.');
}

export function readText(file: string, encoding?: string): string {
  return decode(readBytes(file), checkEncoding(encoding)).text;
}

/**
 * Reads a file as a document. Changing that does not change the file: use `editFile` for that.
 *
 * @throws `FILE_NOT_FOUND` or `FILE_UNREADABLE`.
 * @example
 * const port = readDocument(".env").get("PORT");
 */
export function readDocument(file: FilePath, options: ReadOptions = {}): EnvDocument {
  checkOptionNames(options, ["encoding"]);
  return EnvDocument.parse(readText(checkPath(file), options.encoding));
}

export type TextEditOptions = Omit<EditOptions, "create"> & ChangeOptions & RotationOptions;

/** `changeFiles`, with backups if they are asked for. */
export function editTexts(changes: Map<string, TextChange>, options: TextEditOptions): EditResult[] {
  const backups = new Map<string, string>();
  const keepCopy = (file: string, bytes: Buffer): unknown => backups.set(file, storeBackup(file, bytes, options));
  checkEncoding(options.encoding);
  const reports = changeFiles(changes, { ...options, beforeReplace: options.backup ? keepCopy : undefined });
  return reports.map((report) => ({ ...report, backup: backups.get(report.path) }));
}

export function editText(file: string, change: TextChange, options: TextEditOptions): EditResult {
  return editTexts(new Map([[file, change]]), options)[0] as EditResult;
}

/**
 * Runs `change` on the file's document under its lock, and writes the result. The file keeps its encoding, line ends
 * and permissions. If `change` throws, nothing is written. Values are written as they are given, in an encrypted file
 * too, so call `encrypt` afterwards, or use `save`.
 *
 * @param change Changes the document in place. It must not be async.
 *
 * @throws `FILE_NOT_FOUND`, `FILE_READ_ONLY`, `LOCK_TIMEOUT` or `WRITE_FAILED`.
 * @example
 * editFile(".env", (document) => document.set("PORT", 4000).remove("OLD_TOKEN"), { backup: true });
 */
export function editFile(
  file: FilePath,
  change: (document: EnvDocument) => unknown,
  options: EditOptions = {},
): EditResult {
  checkOptionNames(options, ["create", "backup", "backupDir", "dryRun", "encoding", "lockTimeout"]);
  const changeText = (text: string): string => {
    const document = EnvDocument.parse(text);
    if (typeof change === "function" && !(change(document) instanceof Promise)) return document.toString();
    throw new EnvtreeError("INVALID_OPTION", "the change must be a function that is not async. Await before the edit.");
  };
  return editText(checkPath(file), changeText, { ...options, allowPlain: true });
}

/**
 * Makes a file, and the folders above it. It has mode 0600, which means nothing on Windows.
 *
 * @param content Keys and values, a text or a document. Default: an empty text.
 * @param options `overwrite` replaces an existing file, and makes it private too. Default: false.
 *
 * @throws `FILE_EXISTS` if the file exists and `overwrite` is off.
 * @example
 * createFile(".env.test", { PORT: 0, DB_PASSWORD: "pa$$" });
 */
export function createFile(
  file: FilePath,
  content: Readonly<Record<string, Value>> | string | EnvDocument = "",
  options: { overwrite?: boolean } = {},
): EditResult {
  checkOptionNames(options, ["overwrite"]);
  const text = String(
    typeof content === "string" || isDocument(content) ? content : EnvDocument.parse().setMany(content),
  );
  const create: TextChange = (_, exists) => {
    if (!exists || options.overwrite) return text;
    throw new EnvtreeError("FILE_EXISTS", 'already exists. Edit it, or pass "overwrite".');
  };
  return editText(checkPath(file), create, { create: "always", makePrivate: true, allowPlain: true });
}

/**
 * Deletes a file. Of a symbolic link, only the link goes.
 *
 * @param options `force` allows deleting a file named `.env`. Default: false.
 *
 * @throws `FILE_NOT_FOUND`, or `FILE_PROTECTED` for a file named `.env`.
 * @example
 * deleteFile(".env.test");
 */
export function deleteFile(given: FilePath, options: { force?: boolean } = {}): void {
  checkOptionNames(options, ["force"]);
  const file = checkPath(given);
  if (path.basename(file).toLowerCase() === ".env" && !options.force) {
    throw new EnvtreeError("FILE_PROTECTED", 'may hold the only copy of its secrets. Pass "force" to delete it.', {
      file,
    });
  }
  if (!writing(file, () => fs.lstatSync(file, { throwIfNoEntry: false }))) throw unreadable(file, { code: "ENOENT" });
  withLock(file, () => writing(file, () => fs.unlinkSync(file)));
}

/**
 * Joins files and texts into one document, under their `!LDL-COMPILER` directives. It writes nothing.
 *
 * @throws `KEY_EXISTS` for a repeated key, `INVALID_LINE` or `INVALID_DIRECTIVE`.
 * @example
 * const document = compile(["base.env", "production.env"], { defaults: { ONDUPLICATEVAR: "last" } });
 */
export function compile(sources: CompileSource | readonly CompileSource[], options: CompileOptions = {}): EnvDocument {
  checkOptionNames(options, ["defaults", "directives", "encoding"]);
  const texts = [sources].flat().map((source) => toNamedText(source, options.encoding));
  return EnvDocument.parse(compileTexts(texts, options));
}

function toNamedText(source: CompileSource, encoding: string | undefined): NamedText {
  if (isDocument(source) || (typeof source === "string" && /[\r\n]/.test(source))) return { text: String(source) };
  if (typeof (source as NamedText | undefined)?.text === "string") return source as NamedText;
  const file = checkPath(source as FilePath);
  // The usual error would show it as a path, value and all.
  if (String(source).includes("=") && !fs.existsSync(file)) {
    throw new EnvtreeError("FILE_NOT_FOUND", "a source is no file. Pass a text of one line as { text }.");
  }
  return { text: readText(file, encoding), name: file };
}
