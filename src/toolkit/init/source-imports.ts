// The source files that import a dotenv library. init lists them, and changes no source.
import fs from "node:fs";
import { sourceFiles } from "../scan/source-files";
import { LOADERS, OTHER_LOADERS } from "./loaders/list";
import type { Repository } from "./repository";

export interface SourceImport {
  file: string;
  line: number;
  module: string;
}

const LIBRARIES = [...LOADERS.map(({ packageName }) => packageName), ...OTHER_LOADERS, "envtree"].join("|");
const MENTION = new RegExp(LIBRARIES);
const IMPORT = new RegExp(
  String.raw`^(?![ \t]*(?://|/?\*)).*?\b(?:from|import|require)[ \t]*\(?[ \t]*["']((?:${LIBRARIES})(?:/[\w./]+)?)["']`,
);

/** Those of envtree itself are included. */
export function findImports({ members, disk }: Repository): SourceImport[] {
  const directories = new Set(members.map(({ directory }) => directory));
  return members.flatMap(({ directory }) =>
    sourceFiles(directory, disk, directories).flatMap((file) => {
      const text = readSource(file);
      if (!MENTION.test(text)) return [];
      return text.split("\n").flatMap((content, index) => {
        const module = content.length < LONGEST_LINE && IMPORT.exec(content)?.[1];
        return module ? { file, line: index + 1, module } : [];
      });
    }),
  );
}

/** A longer line is a bundle's. */
const LONGEST_LINE = 1000;

function readSource(file: string): string {
  try {
    return fs.readFileSync(file, "latin1");
  } catch {
    // `scan` reports a file that cannot be read.
    return "";
  }
}
