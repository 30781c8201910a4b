import { type Diagnostic, WarningList } from "../support/diagnostics";
import type { Place } from "../support/errors";
import { decode } from "../syntax/decode";
import { findMisreading, type Misreading } from "../syntax/misreadings";
import { type Entry, positionAt, tokenize, type Variable } from "../syntax/tokenizer";

export interface EnvFile {
  path: string;
  text: string;
  /** In the order of the file, repeated keys included. */
  variables: Variable[];
  diagnostics: Diagnostic[];
}

export function parseEnvFile(file: string, bytes: Buffer, label?: string): EnvFile {
  const { text, encoding, firstInvalid } = decode(bytes, label);
  const warnings = new WarningList();
  if (firstInvalid !== -1) {
    const reading = encoding === "utf-8" ? "are read as Windows-1252" : "may be misread";
    const message = `bytes that are not valid ${encoding} ${reading}. Save the file as UTF-8, or set the "encoding" option.`;
    const fileStart = { start: 0, line: 1 };
    warnings.add("INVALID_ENCODING", message, () => ({ file, ...positionAt(text, fileStart, firstInvalid) }));
  }
  return parseEnvText(file, text, warnings);
}

export function parseEnvText(file: string, text: string, warnings = new WarningList()): EnvFile {
  const variables: Variable[] = [];
  let hasConflict = false;
  tokenize(text, (entry) => {
    if (entry.kind === "variable") variables.push(entry);
    const mayBeMisread = entry.kind === "variable" ? entry.plainValue === undefined : entry.kind === "unknown";
    const misreading = mayBeMisread && findMisreading(text, entry);
    // A conflict is named once, at its first marker.
    if (!misreading || (hasConflict && /^[=|>]{7}/.test(text.slice(misreading.offset, entry.end)))) return;
    hasConflict ||= misreading.code === "MERGE_CONFLICT";
    warnings.add(misreading.code, misreading.message, () => placeOf(misreading, entry, file, text));
  });
  return { path: file, text, variables, diagnostics: warnings.toArray() };
}

function placeOf({ offset }: Misreading, entry: Entry, file: string, text: string): Place {
  const isNamed = entry.kind === "variable" && !entry.isPasted;
  return { file, ...positionAt(text, entry, offset), ...(isNamed && { key: entry.key }) };
}
