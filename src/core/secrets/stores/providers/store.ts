// What each store's file provides.

/** Why a secret did not come. `advice` names the cause and the fix, and holds neither a value nor a reference. */
export class StoreFailure {
  constructor(readonly advice: string) {}
}

export const NO_SECRET = new StoreFailure("it has no such secret. Check the reference, or create the secret.");

/** A secret's text, or the fields of a store that has no other kind of secret. */
export type StoreSecret = string | Record<string, unknown>;

export type StoreAnswer = [name: string, secret: StoreSecret | StoreFailure];

export interface StoreOutput {
  status: number | null;
  stdout: string;
  /** It is searched for known failures and never shown, as it may repeat a token or a secret. */
  stderr: string;
}

/** Starts the store's program with these arguments, and these variables on top of the real shell's. */
export type StoreRunner = (args: string[], variables?: Record<string, string>) => StoreOutput;

export interface Store {
  program: string;
  /** How a reference is written, for the message about one that is not. */
  form: string;
  /**
   * Matches all that follows `://`, in the groups `name` and `field`. It is the guard against a hostile file: no name that
   * it accepts may be read by the program as a flag, a file or a setting.
   */
  address: RegExp;
  /** The names of the variables that configure the program. */
  settings: RegExp;
  /** Whether the program asks its questions on stderr. The others open the terminal by themselves. */
  promptsOnStderr?: true;
  /** Answers each name in turn. It throws a StoreFailure where further requests would fail too, as without a login. */
  fetch(names: string[], run: StoreRunner): Iterable<StoreAnswer>;
}

/** The failure of the first pattern that the program's message matches. `command` is what the user can try by hand. */
export function failureOf(
  { status, stderr }: StoreOutput,
  known: [RegExp, StoreFailure][],
  command: string,
): StoreFailure {
  const failure = known.find(([pattern]) => pattern.test(stderr))?.[1];
  return (
    failure ??
    new StoreFailure(
      `its program ${status ? `ended with code ${status}` : "was stopped"}. Run \`${command}\` to see why.`,
    )
  );
}

export function* inBatches(names: string[], size: number): Generator<string[]> {
  for (let at = 0; at < names.length; at += size) yield names.slice(at, at + size);
}

/** Numbers stay as they are written, since a long one would lose digits. Undefined for a text that is not JSON. */
export function parseJson(text: string): unknown {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  return JSON.parse(
    text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g, (all, number) => (number ? `"${all}"` : all)),
  );
}

/** What a program printed, in the shape that its documentation gives. */
export function jsonOf<Shape>({ stdout }: StoreOutput): Shape {
  const parsed = parseJson(stdout);
  if (typeof parsed === "object" && parsed !== null) return parsed as Shape;
  throw new StoreFailure("its program did not answer in JSON. Check that the one on PATH is the vendor's own.");
}
