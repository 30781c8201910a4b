// Works out what an expression may stand for, by following names, members, calls and imports.
import type { MemberExpression, Node, OptionalMemberExpression, TemplateLiteral } from "@babel/types";
import type { SourceLine } from "../../../integrations/tools/schema-library";
import { LazyExpression } from "../schemas/expression";
import { validationIn } from "../schemas/schema-calls";
import { concatenations, globalResult, methodResult } from "./built-ins";
import {
  ENVIRONMENT,
  getterOf,
  isService,
  library,
  memberOfLibrary,
  pathOf,
  returnsEnvironment,
  withCall,
} from "./known-libraries";
import type { Module } from "./module";
import { enumOf, instanceOf, objectOf } from "./objects";
import { functionScope, memberOf, scopeInside } from "./scopes";
import {
  type AbstractValue,
  type Call,
  type Environment,
  eachChild,
  type FlowEvaluator,
  type FunctionValue,
  identityOf,
  type Lazy,
  type LexicalScope,
  type Library,
  lazily,
  markedAsReplaceable,
  named,
  type ObjectEntry,
  ofKind,
  onlyText,
  staticKey,
  type Text,
  textAt,
  unwrapped,
  type VariableValue,
} from "./values";
import { environmentCopies } from "./wrappers";

/** How an evaluator finds other files. */
export interface Modules {
  fileOf(specifier: string, from: string): string | undefined;
  /** The file's module, if the evaluator is to look there for this export. */
  open(file: string, name: string): Module | undefined;
  /** What a tool hands to the code of this file under this name. */
  argumentNamed(name: string, file: string): AbstractValue | undefined;
}

/** Calls inside calls are followed this far. */
export const DEEPEST_CALL = 6;
// These limits keep code whose calls or spreads multiply from making the scan hang.
const MOST_WORK_IN_CALLS = 50_000;
const MOST_STEPS_IN_A_SEARCH = 20_000;
/** An export is followed through this many files. */
const LONGEST_IMPORT_CHAIN = 100;

export class Evaluator implements FlowEvaluator {
  /** The evaluator that may parse any imported file. That is slow, so it is used only for a key, a schema or a callee. */
  readonly unrestricted: Evaluator;
  readonly #modules: Modules;
  #cache = new WeakMap<LexicalScope, Map<Node, AbstractValue[]>>();
  readonly #calling = new Set<Node>();
  readonly #searching = new Set<object>();
  #workLeft = MOST_WORK_IN_CALLS;
  #stepsLeft = MOST_STEPS_IN_A_SEARCH;
  #importDepth = 0;
  #hitImportLimit = false;

  constructor(modules: Modules, unrestricted?: Evaluator) {
    this.#modules = modules;
    this.unrestricted = unrestricted ?? this;
  }

  evaluate(node: Node | null | undefined, scope: LexicalScope): AbstractValue[] {
    if (!node) return [];
    // A name is not cached, as an assignment that is met later adds to its values.
    if (node.type === "Identifier")
      return this.#orInjectedArgument(this.#valuesOfName(node.name, scope), node.name, scope);
    const known = this.#cache.get(scope) ?? new Map<Node, AbstractValue[]>();
    if (!known.size) this.#cache.set(scope, known);
    const cached = known.get(node);
    if (cached) return cached;
    if (this.#calling.size) this.#workLeft--;
    // This ends the recursion of an expression that refers to itself.
    known.set(node, []);
    const values = distinct(this.#compute(unwrapped(node), scope));
    known.set(node, values);
    return values;
  }

  /** Renews the limit on the expressions that are evaluated inside calls. */
  beginFile(): void {
    this.#workLeft = MOST_WORK_IN_CALLS;
    this.unrestricted.#workLeft = MOST_WORK_IN_CALLS;
    this.unrestricted.#hitImportLimit = false;
  }

  /** For when a name has been given a further value, so that what was worked out from it is incomplete. */
  forgetResults(): void {
    this.#cache = new WeakMap();
    this.unrestricted.#cache = new WeakMap();
  }

  /** Whether a chain of imports was too long to follow, since the file was begun. */
  get hitImportLimit(): boolean {
    return this.unrestricted.#hitImportLimit;
  }

  imported(specifier: string, from: string): AbstractValue {
    const file = this.#modules.fileOf(specifier, from);
    return file ? { kind: "module", file } : library(specifier);
  }

  member(objects: AbstractValue[], key: Text | undefined): AbstractValue[] {
    return valuesFrom(objects, (owner) => {
      switch (owner.kind) {
        case "environment":
          return key ? variablesOf(owner, key) : [];
        case "library":
          return key ? memberOfLibrary(owner, key) : [];
        case "module":
          return key ? this.#inAnotherFile(() => this.#exported(owner.file, key)) : [];
        case "text":
          return key?.text === "length"
            ? { ...textAt(String(owner.text.length), owner.place), lengthOf: owner.text }
            : [];
        case "class":
          return this.#unlessRecursive(owner.node, () =>
            this.member([instanceOf(owner.node, owner.scope, []).object], key),
          );
        case "object":
          return this.#entry(owner.entries, key);
        case "list":
          return (key ? [owner.items[Number(key.text)]] : owner.items).flatMap((item) => item?.(this) ?? []);
        default:
          return owner.kind === "probe" ? owner : [];
      }
    });
  }

  environmentsIn(values: AbstractValue[], key?: string): Environment[] {
    return valuesFrom<AbstractValue, Environment>(values, (value) => {
      if (value.kind !== "object") return value.kind === "environment" ? value : [];
      const own = value.entries.findLastIndex((entry) => key !== undefined && entry.key?.text === key);
      const spreads = value.entries.slice(own + 1).filter((entry) => !entry.key);
      return spreads.flatMap((entry) =>
        this.#unlessRecursive(entry, () => this.environmentsIn(entry.value(this), key)),
      );
    });
  }

  /** Whether a value is the environment, or was made from it. */
  isFromEnvironment(values: AbstractValue[]): boolean {
    return values.some(({ kind }) => kind === "derived") || this.environmentsIn(values).length > 0;
  }

  resultOf({ node, scope }: FunctionValue, args: Lazy[]): AbstractValue[] {
    if (this.#calling.has(node) || this.#calling.size >= DEEPEST_CALL || this.#workLeft <= 0) return [];
    this.#calling.add(node);
    try {
      const inner = functionScope(node, scope, args);
      if (node.body.type !== "BlockStatement") return distinct(this.evaluate(node.body, inner));
      const results = this.#returned(node.body, inner, new Map());
      const values = distinct(results.flat());
      return results.every(({ length }) => length) ? values : markedAsReplaceable(values);
    } finally {
      this.#calling.delete(node);
    }
  }

  /**
   * The values of each `return` that gives something. `copies` collects the objects that the statements so far have
   * filled from the environment, by their names.
   */
  #returned(node: Node, outer: LexicalScope, copies: Map<string, AbstractValue[]>): AbstractValue[][] {
    if (node.type === "ReturnStatement") {
      const result = node.argument && unwrapped(node.argument);
      if (!result || outer.isAbsent(result)) return [];
      return [(result.type === "Identifier" && copies.get(result.name)) || this.evaluate(result, outer)];
    }
    if (node.type === "ExpressionStatement" && node.expression.type === "AssignmentExpression") {
      const { left } = node.expression;
      if (left.type !== "MemberExpression" || !left.computed || left.object.type !== "Identifier") return [];
      const made = environmentCopies(this.evaluate(left.property, outer));
      if (made.length) copies.set(left.object.name, made);
      return [];
    }
    const scope = scopeInside(node, outer);
    const values: AbstractValue[][] = [];
    eachChild(node, (child) => {
      if (/Statement$|^SwitchCase$|^CatchClause$/.test(child.type))
        values.push(...this.#returned(child, scope, copies));
    });
    return values;
  }

  #valuesOfName(name: string, scope: LexicalScope): AbstractValue[] {
    const owner = scope.declaring(name);
    const sources = owner?.names.get(name);
    if (!sources) return name === "undefined" || name === "this" ? [] : [library("", name)];
    const values = this.#unlessRecursive(sources, () => distinct(valuesFrom(sources, (source) => source(this))));
    return owner?.reassigned?.has(name) ? markedAsReplaceable(values) : values;
  }

  /** The values of an expression that gives one of these. */
  #anyOf(alternatives: Node[], scope: LexicalScope): AbstractValue[] {
    const values = alternatives.map((node) => this.evaluate(node, scope));
    const hasUnknown = alternatives.some((node, index) => !values[index]?.length && !scope.isAbsent(node));
    return markedAsChanged(hasUnknown ? markedAsReplaceable(values.flat()) : values.flat());
  }

  /** A value that comes from nowhere, or out of a call that we cannot follow, may be what a tool hands to the code. */
  #orInjectedArgument(values: AbstractValue[], name: string | undefined, scope: LexicalScope): AbstractValue[] {
    const argument = name && this.#modules.argumentNamed(name, scope.file);
    const isUnknown = (value: AbstractValue): boolean =>
      value.kind === "library" && value.steps.some(({ args }) => args);
    return argument && values.every(isUnknown) ? [argument] : values;
  }

  #inAnotherFile(search: () => AbstractValue[]): AbstractValue[] {
    if (this.#importDepth >= LONGEST_IMPORT_CHAIN) {
      this.unrestricted.#hitImportLimit = true;
      return [];
    }
    this.#importDepth++;
    try {
      return search();
    } finally {
      this.#importDepth--;
    }
  }

  /** Gives nothing if the same search is already under way. */
  #unlessRecursive<Item>(subject: object, search: () => Item[]): Item[] {
    if (!this.#searching.size) this.#stepsLeft = MOST_STEPS_IN_A_SEARCH;
    if (this.#searching.has(subject) || this.#stepsLeft-- <= 0) return [];
    this.#searching.add(subject);
    try {
      return search();
    } finally {
      this.#searching.delete(subject);
    }
  }

  #compute(node: Node, scope: LexicalScope): AbstractValue[] {
    const evaluate = (part: Node | undefined): AbstractValue[] => this.evaluate(part, scope);
    switch (node.type) {
      case "Identifier":
        return evaluate(node);
      case "ThisExpression":
        return this.#valuesOfName("this", scope);
      case "MetaProperty":
        return [library("", `${node.meta.name}.${node.property.name}`)];
      case "StringLiteral":
      case "NumericLiteral":
      case "BooleanLiteral":
        return [textAt(String(node.value), scope.placeOf(node))];
      case "UnaryExpression":
        return node.operator === "-" && isNumber(node.argument)
          ? concatenations([[textAt("-", scope.placeOf(node))], evaluate(node.argument)])
          : [];
      case "TemplateLiteral":
        return this.#template(node, scope);
      case "BinaryExpression":
        return node.operator === "+" && !isNumber(node.left) && !isNumber(node.right)
          ? concatenations([evaluate(node.left), evaluate(node.right)])
          : [];
      case "LogicalExpression":
        return this.#anyOf(node.operator === "&&" ? [node.right] : [node.left, node.right], scope);
      case "ConditionalExpression":
        return this.#anyOf([node.consequent, node.alternate], scope);
      case "SequenceExpression":
        return evaluate(node.expressions.at(-1));
      case "ArrayExpression":
        return [{ kind: "list", items: argumentsOf(node.elements, scope) }];
      case "ObjectExpression":
        return [objectOf(node, scope, this)];
      case "TSEnumDeclaration":
        return [enumOf(node, scope)];
      case "ClassDeclaration":
      case "ClassExpression":
        return [{ kind: "class", node, scope }];
      case "ObjectMethod":
      case "ClassMethod":
      case "ClassPrivateMethod": {
        const method: FunctionValue = { kind: "function", node, scope };
        return node.kind === "get" ? this.resultOf(method, []) : [method];
      }
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        return [{ kind: "function", node, scope }];
      case "MemberExpression":
      case "OptionalMemberExpression":
        return this.#orInjectedArgument(
          this.#memberAt(node, scope),
          staticKey(node.property, node.computed, scope)?.text,
          scope,
        );
      case "CallExpression":
      case "OptionalCallExpression":
      case "NewExpression":
        return markedAsChanged(this.#call(node, scope));
      default:
        return [];
    }
  }

  #memberAt(
    { object, property, computed }: MemberExpression | OptionalMemberExpression,
    scope: LexicalScope,
  ): AbstractValue[] {
    const objects = this.evaluate(object, scope);
    if (!objects.length) return [];
    const keys = this.#keysOf(property, computed, scope, objects);
    return keys.length ? valuesFrom(keys, (key) => this.member(objects, key)) : this.member(objects, undefined);
  }

  /** The names that a member's key may have. */
  #keysOf(key: Node, isComputed: boolean, scope: LexicalScope, objects: AbstractValue[]): Text[] {
    const written = staticKey(key, isComputed, scope);
    if (written) return [written];
    return ofKind((this.environmentsIn(objects).length ? this.unrestricted : this).evaluate(key, scope), "text");
  }

  #template(node: TemplateLiteral, scope: LexicalScope): AbstractValue[] {
    const parts = node.quasis.flatMap(({ value }, index): AbstractValue[][] => {
      const expression = node.expressions[index];
      const text = [textAt(value.cooked ?? "", scope.placeOf(node))];
      return expression ? [text, this.evaluate(expression, scope)] : [text];
    });
    return concatenations(parts);
  }

  /** The last entry with the key wins over all before it. */
  #entry(entries: ObjectEntry[], key: Text | undefined): AbstractValue[] {
    const values: AbstractValue[] = [];
    for (let at = entries.length - 1; at >= 0; at--) {
      const entry = entries[at] as ObjectEntry;
      if (!entry.key) {
        const found = this.#unlessRecursive(entry, () => this.member(entry.value(this), key));
        values.push(...found.filter((value) => value.kind !== "library" || getterOf(value)));
      } else if (!key || entry.key.text === key.text) {
        values.push(...entry.value(this));
        if (key) break;
      }
    }
    return values;
  }

  #exported(file: string, key: Text): AbstractValue[] {
    const module = this.#modules.open(file, key.text);
    if (!module) return [library(file, key.text)];
    const own = module.exports.get(key.text);
    if (own) return this.#unlessRecursive(own, () => own(this));
    return this.#unlessRecursive(module, () => {
      for (const specifier of module.reexports) {
        const found = this.member([this.imported(specifier, file)], key);
        // Another package has a member of any name, so it says nothing of where this one is.
        if (found.some((value) => value.kind !== "library" || value.steps.length > 1)) return found;
      }
      return [library(file, key.text)];
    });
  }

  /** What a call may call. A CommonJS module may be a function itself. */
  calleesOf(node: Call, scope: LexicalScope): AbstractValue[] {
    return valuesFrom(this.evaluate(node.callee, scope), (callee) =>
      callee.kind === "module" ? this.member([callee], named("default")) : callee,
    );
  }

  #call(node: Call, scope: LexicalScope): AbstractValue[] {
    const callee = unwrapped(node.callee);
    const args = argumentsOf(node.arguments, scope);
    if (callee.type === "Import" || (callee.type === "Identifier" && callee.name === "require")) {
      const specifier = onlyText(this.evaluate(node.arguments[0], scope));
      return specifier ? [this.imported(specifier, scope.file)] : [];
    }
    const isMethod = callee.type === "MemberExpression" || callee.type === "OptionalMemberExpression";
    const owners = isMethod ? this.evaluate(callee.object, scope) : [];
    const method = (isMethod && staticKey(callee.property, callee.computed, scope)?.text) || "";
    const given = valuesFrom(node.arguments, (argument) => this.evaluate(argument, scope));
    const receivesEnvironment = this.isFromEnvironment(given);
    const callees = (receivesEnvironment ? this.unrestricted : this).calleesOf(node, scope);
    const validation = validationIn(node, scope, callees, this)?.call;
    const naming = validation?.wholeContract?.(args.map((lazy) => new LazyExpression(lazy, this)));
    if (naming) return [{ kind: "environment", naming }];
    if (validation && !validation.returnsSchema && (receivesEnvironment || !validation.isGeneral))
      return [{ kind: "validated" }];
    // As in `app.get(Service)`.
    const requested = method === "get" ? ofKind(this.evaluate(node.arguments[0], scope), "library") : [];
    if (requested.some(isService)) return requested;

    const results = [
      ...valuesFrom(owners, (owner) => methodResult(owner, method, args, this)),
      ...valuesFrom(callees, (value) => {
        if (value.kind === "function") return this.resultOf(value, args);
        if (value.kind === "class") return instanceOf(value.node, value.scope, args).object;
        return value.kind === "library" ? this.#libraryResult(value, args, scope.placeOf(node)) : [];
      }),
    ];
    // Nearly every function is given a host's bindings, so that says nothing about its result.
    const isDerived =
      [...owners, ...given].some(({ kind }) => kind === "derived") ||
      (receivesEnvironment && this.environmentsIn(given).some(({ isBinding }) => !isBinding));
    const isUnknown = results.every((value) => ["library", "object", "list"].includes(value.kind));
    return isDerived && isUnknown ? [...results, { kind: "derived" }] : results;
  }

  #libraryResult(callee: Library, args: Lazy[], place: SourceLine): AbstractValue[] {
    const getter = getterOf(callee);
    if (getter) {
      const keys = ofKind(args[0]?.(this.unrestricted) ?? [], "text");
      return keys.flatMap((key) => (getter.names?.test(key.text) === false ? [] : variablesOf(ENVIRONMENT, key)));
    }
    if (returnsEnvironment(callee)) return [ENVIRONMENT];
    return (callee.module ? undefined : globalResult(pathOf(callee), args, place, this)) ?? [withCall(callee, args)];
  }
}

export function argumentsOf(nodes: (Node | null)[], scope: LexicalScope): Lazy[] {
  return nodes.map((node) =>
    node?.type === "SpreadElement" ? memberOf(lazily(node.argument, scope)) : lazily(node, scope),
  );
}

/** The variable that a member of an environment is, if it is one. */
export function variablesOf({ naming, isImportMeta, isBinding }: Environment, { text, place }: Text): VariableValue[] {
  const name = naming ? naming(text) : text;
  return name === undefined
    ? []
    : [{ kind: "variable", name, place, isImportMeta, isBinding, isChanged: Boolean(naming) }];
}

function markedAsChanged(values: AbstractValue[]): AbstractValue[] {
  return values.map((value) => (value.kind === "variable" && !value.isChanged ? { ...value, isChanged: true } : value));
}

function isNumber(node: Node): boolean {
  return node.type === "NumericLiteral";
}

/** As `flatMap`, which V8 runs several times more slowly. It is for the steps that every expression takes. */
function valuesFrom<Item, Value extends AbstractValue = AbstractValue>(
  items: Item[],
  valuesOf: (item: Item) => NoInfer<Value> | NoInfer<Value>[],
): Value[] {
  const all: Value[] = [];
  for (const item of items) {
    const values = valuesOf(item);
    if (Array.isArray(values)) for (const value of values) all.push(value);
    else all.push(values);
  }
  return all;
}

/** In `skip ? process.env : schema.parse(process.env)` only the schema counts. */
function distinct(values: AbstractValue[]): AbstractValue[] {
  if (values.length < 2) return values;
  const validated = values.find(({ kind }) => kind === "validated");
  if (validated) return [validated];
  const identity = (value: AbstractValue): unknown => (value.kind === "variable" ? identityOf(value) : value);
  return [...new Map(values.map((value) => [identity(value), value])).values()];
}
