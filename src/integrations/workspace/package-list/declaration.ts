// Reads the file in which a workspace lists its packages, and tells which tool that list is written for.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { EnvtreeError } from "../../../core/support/errors";
import { loadYaml } from "../../../core/support/libraries";
import { isRecord } from "../../../core/support/values";
import { type PackageManager, packageManagerIn } from "../package-manager";

export interface Declaration {
  file: string;
  manager: PackageManager;
  patterns: string[];
}

/** Undefined for a directory that is not the root of a workspace. */
export function declarationIn(directory: string, disk: Disk): Declaration | undefined {
  const pnpmFile = path.join(directory, "pnpm-workspace.yaml");
  const pnpm = readYaml(pnpmFile, disk);
  if (pnpm != null && !isRecord(pnpm)) throw invalidWorkspace(pnpmFile, 'must list its patterns under "packages:".');
  // pnpm keeps other settings in this file too, so it may have no list.
  if (pnpm?.packages != null) return { file: pnpmFile, manager: "pnpm", patterns: toPatterns(pnpm.packages, pnpmFile) };
  const patterns = manifestPatterns(directory, disk);
  if (!patterns) return undefined;
  // pnpm takes no notice of this list, so it is there for npm.
  const manager = packageManagerIn(directory, disk);
  return { file: path.join(directory, "package.json"), manager: manager === "pnpm" ? "npm" : manager, patterns };
}

/** The `workspaces` of a package.json. */
export function manifestPatterns(directory: string, disk: Disk): string[] | undefined {
  const manifest = disk.manifestIn(directory);
  if (!manifest || !/"workspaces"|\0/.test(manifest.text)) return undefined;
  if (!manifest.fields) throw invalidWorkspace(manifest.file, "is not valid JSON. Fix its syntax.");
  // Yarn also allows `{ packages, nohoist }`, and a package of the workspace may have `nohoist` alone.
  const { workspaces } = manifest.fields;
  const listed = isRecord(workspaces) ? workspaces.packages : workspaces;
  return listed == null ? undefined : toPatterns(listed, manifest.file);
}

function toPatterns(listed: unknown, file: string): string[] {
  const isPattern = (item: unknown): boolean => typeof item === "string" && /^[^\0]{1,4096}$/.test(item);
  if (Array.isArray(listed) && listed.every(isPattern)) return listed;
  throw invalidWorkspace(file, 'does not give its packages as a list of patterns, such as ["apps/*"].');
}

/** Undefined for a file that is not there. */
export function readYaml(file: string, disk: Disk): unknown {
  // YAML allows a bare CR as a line end, but the library does not know it.
  const text = disk.text(file)?.replace(/\r\n?/g, "\n");
  if (text === undefined) return undefined;
  const { LineCounter, parseDocument, visit } = loadYaml();
  const lineCounter = new LineCounter();
  const notYaml = (offset?: number): EnvtreeError => {
    const line = offset === undefined ? undefined : lineCounter.linePos(offset).line;
    return invalidWorkspace(
      file,
      "is not valid YAML. Check its syntax, and quote each pattern that starts with * or !.",
      line,
    );
  };
  try {
    const document = parseDocument(text, { lineCounter, logLevel: "error" });
    // Without quotes, `!apps/old` is a tag that nobody defined, and `**/pkg` is an alias of nothing.
    const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
    if (fault) throw notYaml(fault.pos[0]);
    visit(document, {
      Alias(_, alias) {
        if (!alias.resolve(document)) throw notYaml(alias.range?.[0]);
      },
    });
    return document.toJS();
  } catch (error) {
    // The library also throws for a flood of aliases and for very deep nesting.
    throw error instanceof EnvtreeError ? error : notYaml();
  }
}

export function invalidWorkspace(file: string, message: string, line?: number): EnvtreeError {
  return new EnvtreeError("INVALID_WORKSPACE", message, { file, line });
}
