// What an expression may stand for, as far as that bears on the environment. No code is run to find out.
import type {
  CallExpression,
  Class,
  Function as FunctionNode,
  NewExpression,
  Node,
  OptionalCallExpression,
} from "@babel/types";
import type { SourceLine } from "../../../integrations/tools/schema-library";
import type { Naming } from "../../../integrations/tools/source-reads";

export type Call = CallExpression | OptionalCallExpression | NewExpression;

/** An expression has a list of the values that it may have. The list is empty when nothing is known. */
export type AbstractValue =
  | Environment
  | VariableValue
  | Text
  | Library
  | FunctionValue
  | { kind: "class"; node: Class; scope: LexicalScope }
  | { kind: "object"; entries: ObjectEntry[] }
  | List
  | ListedName
  | { kind: "module"; file: string }
  /** Something made from the environment by code that we cannot follow. It may be the input of a schema. */
  | { kind: "derived" }
  /** What a schema returns. The schema has read its keys, so its members are no further reads. */
  | { kind: "validated" }
  /** Stands in for a function's arguments, to learn whether they choose what it reads. */
  | { kind: "probe" };

export const PROBE: AbstractValue = { kind: "probe" };

export interface Environment {
  kind: "environment";
  isImportMeta?: boolean;
  /** Without one, each member is the variable of the same name. */
  naming?: Naming;
  /** A host gives it to the program, apart from the environment of any process. */
  isBinding?: boolean;
  /** For a copy: where the code lists the environment to make it. */
  listedAt?: SourceLine;
}

/** The value of one environment variable. */
export interface VariableValue {
  kind: "variable";
  name: string;
  place: SourceLine;
  isImportMeta?: boolean;
  isBinding?: boolean;
  /** Code may have converted the value, or put another in its place. */
  isChanged?: boolean;
  /** The code may have a value here although the variable is unset, so a test of it says nothing of the variable. */
  mayBeReplaced?: boolean;
}

export interface List {
  kind: "list";
  items: Lazy[];
  /** Its one item stands for each name or entry of the environment. */
  isListing?: boolean;
}

/** The name of any one variable, in code that goes through them all. */
export interface ListedName {
  kind: "listedName";
  environment: Environment;
  listedAt: SourceLine;
  /** The start that the code has cut off the name. */
  removed: string;
}

/** Equal for two values that come from one read. */
export function identityOf({ name, place }: VariableValue): string {
  return `${name}:${place.line}:${place.file}`;
}

/** A string, number or boolean. In a string that is only partly known, `UNKNOWN_PART` stands for the rest. */
export interface Text {
  kind: "text";
  text: string;
  place: SourceLine;
  /** For a number that is the `length` of a text: that text. */
  lengthOf?: string;
}

export const UNKNOWN_PART = "\0";

/** A global or an import that we do not look into, and what was done to it: `z.string().min(1)` has three steps. */
export interface Library {
  kind: "library";
  /** Empty for a global. */
  module: string;
  steps: LibraryStep[];
}

export interface LibraryStep {
  name: string;
  /** Present if the step was called. */
  args?: Lazy[];
}

export interface FunctionValue {
  kind: "function";
  node: FunctionNode;
  scope: LexicalScope;
}

/** An entry without a key is a spread. */
export interface ObjectEntry {
  key?: Text;
  value: Lazy;
  /** A spread such as `...(isCloud && keys)`. */
  isConditional?: boolean;
}

/** Values that are worked out only if they are needed. */
export type Lazy = (evaluator: FlowEvaluator) => AbstractValue[];

export interface FlowEvaluator {
  evaluate(node: Node | null | undefined, scope: LexicalScope): AbstractValue[];
  /** Without a key it gives every member. */
  member(objects: AbstractValue[], key: Text | undefined): AbstractValue[];
  /** What a function returns for these arguments. */
  resultOf(callee: FunctionValue, args: Lazy[]): AbstractValue[];
  /** The environments that a value is, or holds by a spread. A key that the value sets itself hides them. */
  environmentsIn(values: AbstractValue[], key?: string): Environment[];
  /** The module that an import names. */
  imported(specifier: string, from: string): AbstractValue;
}

/** The names that a block or a function declares. */
export class LexicalScope {
  /** Everything that is assigned to each name. */
  readonly names = new Map<string, Lazy[]>();
  readonly children = new Map<Node, LexicalScope>();
  /** The names that the walk has seen an assignment to. */
  reassigned: Set<string> | undefined;
  /** The parameters that the call leaves out. Any other name without a value is merely unknown. */
  omitted: Set<string> | undefined;

  constructor(
    readonly file: string,
    readonly parent?: LexicalScope,
  ) {}

  declaring(name: string): LexicalScope | undefined {
    return this.names.has(name) ? this : this.parent?.declaring(name);
  }

  /** Whether an expression is `undefined`, `null`, or a parameter that the call leaves out. */
  isAbsent(expression: Node): boolean {
    const node = unwrapped(expression);
    if (node.type !== "Identifier") return node.type === "NullLiteral";
    const owner = this.declaring(node.name);
    return owner
      ? Boolean(owner.omitted?.has(node.name) && !owner.reassigned?.has(node.name))
      : node.name === "undefined";
  }

  placeOf(node: Node): SourceLine {
    return { file: this.file, line: node.loc?.start.line ?? 1 };
  }
}

export const NOTHING: Lazy = () => [];

export function lazily(node: Node | null | undefined, scope: LexicalScope): Lazy {
  return (evaluator) => evaluator.evaluate(node, scope);
}

export function ofKind<Kind extends AbstractValue["kind"]>(
  values: AbstractValue[],
  kind: Kind,
): Extract<AbstractValue, { kind: Kind }>[] {
  return values.filter((value): value is Extract<AbstractValue, { kind: Kind }> => value.kind === kind);
}

export function markedAsReplaceable(values: AbstractValue[]): AbstractValue[] {
  return values.map((value) => (value.kind === "variable" ? { ...value, mayBeReplaced: true } : value));
}

export function textAt(text: string, place: SourceLine): Text {
  return { kind: "text", text, place };
}

/** A key for looking a member up, where its place does not matter. */
export function named(name: string): Text {
  return textAt(name, { file: "", line: 0 });
}

/** The text of values that can be only one, wholly known text. */
export function onlyText(values: AbstractValue[]): string | undefined {
  const [value, another] = values;
  return value?.kind === "text" && !another && !value.text.includes(UNKNOWN_PART) ? value.text : undefined;
}

/** The expression inside TypeScript's casts, parentheses and `await`. */
export function unwrapped(node: Node): Node {
  switch (node.type) {
    case "TSAsExpression":
    case "TSSatisfiesExpression":
    case "TSNonNullExpression":
    case "TSTypeAssertion":
    case "TSInstantiationExpression":
    case "TypeCastExpression":
    case "ParenthesizedExpression":
      return unwrapped(node.expression);
    case "AwaitExpression":
      return unwrapped(node.argument);
    default:
      return node;
  }
}

/** The key of a property or a member, unless it has to be computed. */
export function staticKey(key: Node, isComputed: boolean | null | undefined, scope: LexicalScope): Text | undefined {
  const place = scope.placeOf(key);
  if (key.type === "StringLiteral" || key.type === "NumericLiteral") return textAt(String(key.value), place);
  if (key.type === "PrivateName") return textAt(`#${key.id.name}`, place);
  return key.type === "Identifier" && !isComputed ? textAt(key.name, place) : undefined;
}

const NOT_CODE = new Set(
  "loc extra typeAnnotation returnType typeParameters typeArguments superTypeParameters implements".split(" "),
);

/** Calls `visit` for each node directly inside a node, but not for types. */
export function eachChild(node: Node, visit: (child: Node) => void): void {
  for (const field in node) {
    const child: unknown = node[field as keyof Node];
    if (typeof child !== "object" || !child || NOT_CODE.has(field)) continue;
    if (!Array.isArray(child)) {
      if ("type" in child) visit(child as Node);
    } else for (const item of child) if (item) visit(item as Node);
  }
}
