// What a file's name says: whether it is an example, and of which real file.
import { EXAMPLE_WORDS, exampleNameParts } from "../../../core/resolve/scope/example-files";

/** The usual name, and the one that a new example gets. */
export const EXAMPLE_NAME = ".env.example";

const SHORT_MODES = new Map([
  ["dev", "development"],
  ["prod", "production"],
]);

export interface ExampleName {
  /** The name of the file that it is the example of, as a load looks for it: `.env.development` for `.env.dev.example`. */
  realName: string;
  /** The only mode that it applies in. Without one, it applies in all. */
  mode: string | undefined;
  /** It is the example of a `.local` file. */
  isLocal: boolean;
  /** Among names that mean the same file, the lowest is taken. */
  preference: number;
}

/** `dev` is `development`, and `prod` is `production`. */
export function fullMode(mode: string): string {
  return SHORT_MODES.get(mode) ?? mode;
}

/** The two names that `typedEnv` enforces whatever else is there. */
export function isStandardName(name: string): boolean {
  return name === EXAMPLE_NAME || name === "env.example";
}

/**
 * Undefined for a name that is no example's. `wanted.mode` keeps its own spelling in `realName`, and
 * `wanted.extension` is the option of that name.
 */
export function parseExampleName(
  name: string,
  wanted: { mode?: string; extension?: string } = {},
): ExampleName | undefined {
  const groups = exampleNameParts(name);
  if (!groups) return undefined;
  const { extension } = wanted;
  const middle = groups.middle ?? "";
  const hasExtension = Boolean(extension) && `${middle}.`.startsWith(`${extension}.`);
  const rest = hasExtension ? middle.slice(`${extension}.`.length) : middle;
  const written = rest.replace(/(?:^|\.)local$/, "");
  const isLocal = written !== rest;
  const isWanted = wanted.mode !== undefined && fullMode(wanted.mode) === fullMode(written);
  const mode = written ? (isWanted ? wanted.mode : fullMode(written)) : undefined;
  // Each is a drawback, the greatest first.
  const drawbacks = [
    Number(Boolean(extension) && !hasExtension),
    Number(written !== (mode ?? "")),
    Number(!isStandardName(name)),
    EXAMPLE_WORDS.indexOf(groups.word as string),
    Number(!name.startsWith(".env.")),
  ];
  return {
    realName: [".env", extension, mode, isLocal && "local"].filter(Boolean).join("."),
    mode,
    isLocal,
    preference: Number(drawbacks.join("")),
  };
}
