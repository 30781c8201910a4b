// Reads the files that ranking chose. One that cannot be read is noted, and the load goes on.
import type { Diagnostic, DiagnosticCode } from "../support/diagnostics";
import { EnvtreeError } from "../support/errors";
import { printable } from "../support/printable";
import type { Layer } from "./layers";
import { type Settings, untrustedFileWarning } from "./options/settings";
import type { Candidate } from "./rank";

export interface FilesRead {
  /** Strongest first. */
  layers: Layer[];
  warnings: Diagnostic[];
  fileErrors: EnvtreeError[];
}

export function readFiles(candidates: Candidate[], { disk, encoding, override }: Settings): FilesRead {
  const read: FilesRead = { layers: [], warnings: [], fileErrors: [] };
  for (const candidate of candidates) {
    const { path, status, kind } = candidate;
    if (status === "untrusted") read.warnings.push(untrustedFileWarning(path));
    if (status === "broken") read.warnings.push(brokenLinkWarning(path, disk.linkTarget(path)));
    if (status !== "loaded" && status !== "missing") continue;
    try {
      const file = disk.envFile(path, encoding);
      read.warnings.push(...file.diagnostics);
      read.layers.push({ file, beatsShell: override && kind !== "defaults" });
    } catch (error) {
      noteUnreadable(candidate, error, read);
    }
  }
  return read;
}

function brokenLinkWarning(file: string, target: string): Diagnostic {
  const message = `is a link to ${printable(target)}, which is not there, so it is passed over. Create that file, or remove the link.`;
  return { code: "BROKEN_LINK", message, file };
}

function noteUnreadable(candidate: Candidate, error: unknown, { warnings, fileErrors }: FilesRead): void {
  if (!(error instanceof EnvtreeError) || error.code === "LIMIT_EXCEEDED") throw error;
  const { path, status, kind } = candidate;
  if (status === "loaded") Object.assign(candidate, { status: "unreadable", loaded: false });
  const fault = kind === "path" && error.code === "FILE_NOT_FOUND" ? missingPath(path, error.cause) : error;
  fileErrors.push(fault);
  warnings.push({ code: fault.code as DiagnosticCode, message: fault.reason, file: path });
}

function missingPath(file: string, cause?: unknown): EnvtreeError {
  const message = 'no such file. Check the path, or pass over a missing one with --if-exists (the option "ifExists").';
  return new EnvtreeError("FILE_NOT_FOUND", message, { file }, cause);
}
