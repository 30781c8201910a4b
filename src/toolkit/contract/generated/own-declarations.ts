// Finds the repository's own `interface ProcessEnv`. TypeScript refuses a second declaration of a key that differs from
// the first in any way, so the generated one leaves those keys out.

import path from "node:path";
import type { Node, TSInterfaceDeclaration } from "@babel/types";
import type { Disk } from "../../../core/resolve/disk";
import type { Settings } from "../../../core/resolve/options/settings";
import { loadBabelParser, loadGlob } from "../../../core/support/libraries";
import { isWithin } from "../../../core/support/paths";
import { askGit, repositoryOf } from "../../../integrations/workspace/git/git";
import { workspaceIfReadable } from "../../../integrations/workspace/workspace";
import { HEADER } from "./generated-file";

export interface OwnDeclarations {
  keys: Set<string>;
  /** A file whose declaration may hold any key, as `extends z.infer<typeof schema>` does. */
  coveringAll?: string;
}

const SOURCES = ["ts", "tsx", "mts", "cts"].map((ending) => `**/*.${ending}`);

export function ownDeclarations({ cwd, disk }: Settings): OwnDeclarations {
  const own: OwnDeclarations = { keys: new Set() };
  const { root, otherApps } = searchArea(cwd, disk);
  for (const file of filesToSearch(root, disk)) {
    const text = otherApps.some((directory) => isWithin(directory, file)) ? "" : (disk.text(file) ?? "");
    if (text.startsWith(HEADER) || !/\binterface\s+ProcessEnv\b/.test(text)) continue;
    const keys = declaredKeys(text, file);
    if (!keys) own.coveringAll ??= file;
    for (const key of keys ?? []) own.keys.add(key);
  }
  return own;
}

/** A package that no other depends on is compiled apart, so what it declares cannot clash here. */
function searchArea(cwd: string, disk: Disk): { root: string; otherApps: string[] } {
  const workspace = workspaceIfReadable(cwd, disk);
  if (!workspace?.packages.length) return { root: repositoryOf(cwd, disk) ?? cwd, otherApps: [] };
  const needed = new Set(workspace.all.flatMap((one) => one.dependencies()));
  const others = workspace.packages.filter(({ directory }) => !isWithin(cwd, directory) && !isWithin(directory, cwd));
  const otherApps = others.filter(({ name }) => !needed.has(name)).map(({ directory }) => directory);
  return { root: workspace.root.directory, otherApps };
}

function filesToSearch(root: string, disk: Disk): string[] {
  const paths = [...SOURCES.map((pattern) => `:(glob)${pattern}`), ":(exclude,glob)**/node_modules/**"];
  const grep = ["grep", "--untracked", "--no-full-name", "--no-color", "-lzF", "ProcessEnv", "--", ...paths];
  const names =
    (repositoryOf(root, disk) && askGit(root, grep, { disk, accept: [0, 1] }).names) ||
    loadGlob().globSync(SOURCES, { cwd: root, ignore: ["**/node_modules/**"], followSymbolicLinks: false });
  return names.map((name) => path.join(root, name)).sort();
}

/** Undefined where they cannot be listed. */
function declaredKeys(text: string, file: string): string[] | undefined {
  let interfaces: TSInterfaceDeclaration[];
  try {
    const { program } = loadBabelParser().parse(text, {
      sourceType: "module",
      errorRecovery: true,
      plugins: ["typescript", "decorators-legacy", ...(file.endsWith("x") ? (["jsx"] as const) : [])],
    });
    interfaces = program.body.flatMap((node) => interfacesIn(node));
  } catch {
    return undefined;
  }
  const sourceOf = (node?: Node | null): string => text.slice(node?.start ?? 0, node?.end ?? 0);
  const keys: string[] = [];
  for (const { body, extends: bases } of interfaces) {
    // `Dict<string>` is what Node's own declaration extends.
    if (bases?.some((base) => !/^(?:NodeJS\.)?Dict<string>$/.test(sourceOf(base)))) return undefined;
    for (const item of body.body) {
      if (item.type === "TSIndexSignature" && !sourceOf(item.typeAnnotation).includes("undefined")) return undefined;
      if (item.type !== "TSPropertySignature") continue;
      if (item.key.type === "StringLiteral") keys.push(item.key.value);
      else if (item.key.type === "Identifier" && !item.computed) keys.push(item.key.name);
      else return undefined;
    }
  }
  return keys;
}

function interfacesIn(node: Node | null | undefined, namespace?: string): TSInterfaceDeclaration[] {
  switch (node?.type) {
    case "ExportNamedDeclaration":
      return interfacesIn(node.declaration, namespace);
    case "TSModuleDeclaration":
      return interfacesIn(node.body, node.id.type === "Identifier" ? node.id.name : undefined);
    case "TSModuleBlock":
      return node.body.flatMap((statement) => interfacesIn(statement, namespace));
    case "TSInterfaceDeclaration":
      return namespace === "NodeJS" && node.id.name === "ProcessEnv" ? [node] : [];
    default:
      return [];
  }
}
