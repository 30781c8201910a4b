// How a schema library describes keys, and the view of the user's code through which a tool's file reads that.

export interface SourceLine {
  file: string;
  line: number;
}

/** What is known of an expression in the user's source, without running it. Names and imports have been followed. */
export interface Expression {
  /** False if nothing is given, or nothing is known. */
  readonly isKnown: boolean;
  /** Its possible values. `a ? b : c` has two. */
  readonly alternatives: Expression[];
  /** Its value, if it can be only one string, number or boolean. */
  readonly text: string | undefined;
  /** Where that text is written. */
  readonly place: SourceLine | undefined;
  /** The name of the environment variable, if it can be only that. */
  readonly variable: string | undefined;
  /** Whether it is a variable's value as it stands in the environment. */
  readonly isUnchanged: boolean;
  /** The chain of calls, if it certainly comes from a library: `z.string().min(1)` has the steps `z`, `string()` and `min(1)`. */
  readonly chain: Chain | undefined;
  /** The items, if it is an array. */
  readonly items: Expression[];
  /** The properties in their order, if it is an object. */
  readonly properties: Property[];
  /** The properties of a class that have a decorator. */
  readonly decoratedProperties: Name[];
  property(name: string): Expression;
}

export interface Name {
  name: string;
  place: SourceLine;
}

export interface Property {
  /** Undefined for a spread. */
  key: Name | undefined;
  value: Expression;
  /** A spread such as `...(isCloud && keys)`. */
  isConditional: boolean;
}

export interface Chain {
  /** Empty for a global. */
  module: string;
  steps: ChainStep[];
}

export interface ChainStep {
  name: string;
  /** Present if the step was called. */
  args?: Expression[];
}

/** What code says of a key. A field stays unset where the code is unclear. */
export interface KeyRule {
  required?: boolean;
  hasDefault?: boolean;
  /** Only if it is a literal. */
  default?: string;
  /** A blank value counts as none, and so gets the default, as with `||`. */
  blankIsUnset?: boolean;
  description?: string;
  /** It can override a value that the code gets in another way, so an example may have it and need not. */
  isOverride?: boolean;
  /**
   * A value that fails one of these is certainly refused. There is a list, perhaps an empty one, only if the whole rule
   * is understood and the value reaches it unchanged.
   */
  checks?: ValueCheck[];
}

/** It may accept more than the library does, but never less. */
export interface ValueCheck {
  /** Completes "it must be". */
  expected: string;
  accepts(value: string): boolean;
}

export interface SchemaKey extends KeyRule, Name {
  /** The names that inner calls gave this key, before the outer one put a prefix to them. */
  formerNames?: string[];
}

/** Reads a schema of any library that envtree knows. */
export interface SchemaReader {
  /** For the schema of an object, or a plain object of schemas. */
  keysOf(schema: Expression | undefined): SchemaKey[];
  /** For the schema of one key. */
  ruleOf(schema: Expression | undefined): KeyRule;
}

/** What a step of a chain may mean. It takes its schema from the step before it, or else from its first argument. */
export type Meaning =
  /** A method that validates its argument, and throws. */
  | "parses"
  /** The same, but it returns its failure. */
  | "parsesSafely"
  /** Its arguments are shapes or schemas of objects, all of which apply. */
  | "joins"
  /** Its arguments are alternatives, so none of their keys is always required. */
  | "alternatives"
  | "picks"
  | "omits"
  /** It makes an object's keys optional. */
  | "partial"
  /** If it is the first step, a second argument is a default. */
  | "optional"
  | "required"
  | "default"
  | "description"
  /** A function may change the value before the schema in its second argument gets it. */
  | "preprocesses"
  /** It says nothing new about whether the key may be absent. */
  | "wraps";

export interface SchemaLibrary {
  /** The modules that export it. */
  modules: RegExp;
  /** The name that it is customarily imported under, whatever the module. */
  namespace?: string;
  /** The names of the steps that have each meaning, separated by spaces. */
  steps?: Partial<Record<Meaning, string>>;
  /** Matches the dotted path to a chain's first call, such as `z.coerce.number`, if that refuses an absent key. */
  requiredTypes?: RegExp;
  checksOf?: (chain: Chain) => KeyRule["checks"];
  /** For a library whose schema of a key is no such chain of steps. */
  ruleOf?: (chain: Chain) => KeyRule;
  /** The same for its schema of an object. */
  keysOf?: (chain: Chain) => SchemaKey[];
  /** For a library whose schema is a class: the names of the decorated properties that are variables. */
  decoratedKeys?: RegExp;
}
