import { remember } from "../../../core/support/memo";
import type { KeyRule, SourceLine } from "../../../integrations/tools/schema-library";
import type { UntracedRead } from "../scan-types";
import { type AbstractValue, identityOf, UNKNOWN_PART, type VariableValue } from "./values";

export interface Read extends KeyRule, SourceLine {
  name: string;
  /** What a schema says of a key takes precedence over a plain read. */
  isSchema?: boolean;
  /** It asks a service such as Nest's `ConfigService`, which answers with what a schema made of the variable. */
  isGetter?: boolean;
  /** The code throws for the empty string too. */
  rejectsBlank?: boolean;
  isImportMeta?: boolean;
  isBinding?: boolean;
  /** Where the files of a hosted program, such as its configuration, declare the variable. */
  declaredAt?: SourceLine;
}

export const placeKey = ({ file, line }: SourceLine): string => `${line}:${file}`;

type Details = KeyRule & Pick<Read, "isSchema" | "isGetter" | "rejectsBlank">;

const NAME = /^[\w.-]+$/;
/** A computed name with fewer known characters than this could be nearly any key. */
const FEWEST_KNOWN = 3;

/** The reads of one file. */
export class ReadLog {
  readonly #reads = new Map<string, Read>();
  /** The names that are only partly known, such as `${prefix}_URL`, as regular expressions. */
  readonly patterns = new Set<string>();
  /** The variables that the file sets or deletes. */
  readonly assigned = new Set<string>();
  /** Those, and the ones that it reads and then sets, as with `??=`. */
  readonly changed = new Set<string>();
  /** Whether it sets or deletes variables whose names are not known. */
  assignsAnyName = false;
  readonly untraced = new Map<string, UntracedRead>();
  /** The places that gave a name. A helper is untraced where it is defined, and traced where it is called. */
  readonly traced = new Set<string>();
  /** When a function is called with probes: whether an argument gave a name or a schema. */
  dependsOnArguments = false;
  /** Whether it calls `typedEnv` without a shape, which checks every key of the contract. */
  readsWholeContract = false;
  /** The calls of each function that have been walked. */
  readonly followed = new Map<AbstractValue, unknown[][]>();
  /** The reads whose schema counts only if the code after it throws or exits, and whether each is then required. */
  readonly #deferred = new Map<Read, boolean>();

  get reads(): Read[] {
    return [...this.#reads.values()].map((read) => {
      // The file may supply the value itself.
      if (this.changed.has(read.name)) return { ...read, required: false, rejectsBlank: false, checks: undefined };
      // A schema may get another value than the one that the file found, or may refuse it without harm.
      return this.assignsAnyName || this.#deferred.has(read) ? { ...read, checks: undefined } : read;
    });
  }

  get size(): number {
    return this.#reads.size;
  }

  /** Tells whether the variable's whole name is known. */
  add(variable: VariableValue, details: Details = {}): boolean {
    const { name, place, isImportMeta, isBinding } = variable;
    const known = name.replaceAll(UNKNOWN_PART, "");
    if (!NAME.test(known)) return false;
    if (known !== name) {
      if (known.length >= FEWEST_KNOWN) this.patterns.add(name.replaceAll(".", "\\.").replace(/\0+/g, ".*"));
      return false;
    }
    Object.assign(
      remember(this.#reads, identityOf(variable), () => ({ name, ...place, isImportMeta, isBinding })),
      details,
    );
    return true;
  }

  remove(variable: VariableValue): void {
    this.#reads.delete(identityOf(variable));
  }

  /** Notes whether the code at a place gave the name of a variable. */
  noteDynamicRead(place: SourceLine, reason: UntracedRead["reason"], isTraced: boolean): void {
    if (isTraced) this.traced.add(placeKey(place));
    else remember(this.untraced, placeKey(place), () => ({ ...place, reason }));
  }

  /** For a key of a schema that returns its errors, as `safeParse` does. */
  deferUntilThrow(variable: VariableValue, isRequired = false): void {
    const read = this.#reads.get(identityOf(variable));
    if (read) this.#deferred.set(read, isRequired);
  }

  /** Adds what later code shows of a read. A default that is known stays. */
  amend(variable: VariableValue, details: Details): void {
    const read = this.#reads.get(identityOf(variable));
    if (read && !read.hasDefault) Object.assign(read, details);
  }

  /** For code that throws or exits. */
  noteThrowOrExit(): void {
    for (const [read, isRequired] of this.#deferred) if (isRequired && !read.hasDefault) read.required = true;
    this.#deferred.clear();
  }

  noteProbe(values: AbstractValue[]): void {
    if (values.some(({ kind }) => kind === "probe")) this.dependsOnArguments = true;
  }
}
