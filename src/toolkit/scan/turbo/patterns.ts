// Turborepo's patterns for variables and files.

import path from "node:path";
import { slashedPath } from "../../../core/support/paths";
import { ROOT } from "./config";

/** An exclusion wins wherever it stands in its list. */
export type PatternVerdict = "included" | "excluded" | undefined;

function verdictOf(patterns: string[], matches: (pattern: string) => boolean): PatternVerdict {
  if (patterns.some((pattern) => pattern.startsWith("!") && matches(pattern.slice(1)))) return "excluded";
  return patterns.some((pattern) => !pattern.startsWith("!") && matches(pattern)) ? "included" : undefined;
}

const literal = (text: string): string => text.replace(/[^\w/]/g, "\\$&");

export function keyVerdict(patterns: string[], key: string): PatternVerdict {
  return verdictOf(patterns, (pattern) =>
    pattern.includes("*") ? new RegExp(`^${pattern.split("*").map(literal).join(".*")}$`).test(key) : pattern === key,
  );
}

/** Patterns count from `base`, or from the root if they say so. One that names a directory covers what is in it. */
export function fileVerdict(patterns: string[], file: string, base: string, root: string): PatternVerdict {
  const name = slashedPath(root, file);
  return verdictOf(patterns, (pattern) => {
    const fromRoot = pattern.startsWith(ROOT)
      ? `.${pattern.slice(ROOT.length)}`
      : `./${slashedPath(root, base)}/${pattern}`;
    return new RegExp(`^${globSource(path.posix.normalize(fromRoot).replace(/\/$/, ""))}(?:/.*)?$`).test(name);
  });
}

const GLOB_PART = /\*\*\/|\*\*|[*?]|\{([^{}]*)\}|\[(!?)((?:a-z|A-Z|0-9|[\w.])+)\]|[^*?{[]+|./g;
const WILDCARDS = new Map(Object.entries({ "**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]" }));

function globSource(glob: string): string {
  return glob.replace(GLOB_PART, (part, choices?: string, not?: string, characters?: string) => {
    if (choices !== undefined) return `(?:${choices.split(",").map(globSource).join("|")})`;
    if (characters) return `[${not ? "^" : ""}${characters}]`;
    return WILDCARDS.get(part) ?? literal(part);
  });
}
