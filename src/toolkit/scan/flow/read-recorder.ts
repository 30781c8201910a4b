// What one expression says about the environment. The walk in read-finder.ts decides which expressions are met.
import type {
  AssignmentExpression,
  ConditionalExpression,
  MemberExpression,
  Node,
  OptionalMemberExpression,
} from "@babel/types";
import type { SourceLine } from "../../../integrations/tools/schema-library";
import type { Getter } from "../../../integrations/tools/source-reads";
import { LISTS_MEMBERS, READS_NO_VARIABLE, TAKES_KEY } from "./built-ins";
import { type Evaluator, variablesOf } from "./evaluator";
import { comparedWithUnset } from "./guards";
import { pathOf } from "./known-libraries";
import { exportNameOf } from "./module";
import { ReadLog } from "./read-log";
import {
  type AbstractValue,
  type Call,
  type Lazy,
  type LexicalScope,
  NOTHING,
  ofKind,
  onlyText,
  staticKey,
  textAt,
  UNKNOWN_PART,
  unwrapped,
} from "./values";

interface Walker {
  /** Whether it has followed a call into a function. */
  isInCall(): boolean;
  onUnknownName(): void;
}

export class ReadRecorder {
  readonly log = new ReadLog();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly walk: Walker,
  ) {}

  importedVariable(local: Node, scope: LexicalScope): void {
    const declaration = this.evaluator.evaluate(local, scope);
    for (const variable of ofKind(declaration, "variable"))
      if (variable.place.file === scope.file) this.log.add(variable);
  }

  member(node: MemberExpression | OptionalMemberExpression, scope: LexicalScope): void {
    const objects = this.evaluator.evaluate(node.object, scope);
    this.key(objects, node.property, node.computed, scope);
    // A module that exports each variable may be imported whole.
    if (ofKind(objects, "library").some(({ steps }) => !steps.length)) this.importedVariable(node, scope);
  }

  /** Notes the reads that taking a key from these objects makes. */
  key(objects: AbstractValue[], keyNode: Node, isComputed: boolean, scope: LexicalScope): void {
    const { evaluator } = this;
    if (!evaluator.environmentsIn(objects).length) return;
    const literalKey = staticKey(keyNode, isComputed, scope);
    const keys = literalKey ? [literalKey] : evaluator.unrestricted.evaluate(keyNode, scope);
    this.log.noteProbe(keys);
    // General code that is handed the environment asks it for `length` or `then`, and a table holds more than names.
    const mayNotBeVariable = literalKey ? this.walk.isInCall() || objects.length > 1 : keys.length > 1;
    for (const key of ofKind(keys, "text")) {
      for (const environment of evaluator.environmentsIn(objects, key.text)) {
        for (const variable of variablesOf(environment, key)) {
          if ((mayNotBeVariable && !/^(?:[^a-z]+|\w+_\w+)$/.test(variable.name)) || !this.log.add(variable)) continue;
          if (environment.listedAt) this.log.noteDynamicRead(environment.listedAt, "listed", true);
        }
      }
    }
    if (!literalKey) this.#noteComputedName(scope.placeOf(keyNode), keys);
  }

  pattern(pattern: Node, value: Lazy, scope: LexicalScope): void {
    if (pattern.type === "AssignmentPattern" && pattern.left.type === "ObjectPattern") {
      const either: Lazy = (evaluator) => [...value(evaluator), ...evaluator.evaluate(pattern.right, scope)];
      this.pattern(pattern.left, either, scope);
    }
    if (pattern.type !== "ObjectPattern") return;
    const objects = value(this.evaluator);
    for (const property of pattern.properties) {
      if (property.type === "RestElement") continue;
      const key = staticKey(property.key, property.computed, scope);
      const part: Lazy = (evaluator) => (key ? evaluator.member(objects, key) : []);
      this.key(objects, property.key, property.computed, scope);
      this.pattern(property.value, part, scope);
      if (property.value.type === "AssignmentPattern") this.fallback(part(this.evaluator), property.value.right, scope);
    }
  }

  fallback(values: AbstractValue[], fallback: Node, scope: LexicalScope, blankIsUnset = false): void {
    const variables = ofKind(values, "variable");
    if (!variables.length || values.some(({ kind }) => kind === "text")) return;
    const node = unwrapped(fallback);
    const given = this.evaluator.evaluate(node, scope);
    const text = onlyText(given);
    const isParameter = node.type === "Identifier" && this.walk.isInCall();
    const isNoValue =
      node.type === "NullLiteral" ||
      (node.type === "UnaryExpression" && text === undefined) ||
      (node.type === "BinaryExpression" && !/^[-+*/]$/.test(node.operator)) ||
      (node.type === "Identifier" && node.name === "undefined") ||
      (isParameter && !given.length);
    if (isNoValue || text === "") return;
    // In `A ?? B ?? "x"` the text is the default of B alone.
    for (const variable of variables)
      this.log.amend(variable, {
        hasDefault: true,
        blankIsUnset,
        default: variable === variables.at(-1) ? text : undefined,
      });
  }

  /** Code that picks the names with a certain start out of the environment uses every such key. */
  prefixTest(owners: AbstractValue[], [start = NOTHING]: Lazy[]): void {
    for (const { environment } of ofKind(owners, "listedName")) {
      const starts = start(this.evaluator.unrestricted);
      this.log.noteProbe(starts);
      for (const { text, place } of ofKind(starts, "text"))
        for (const variable of variablesOf(environment, textAt(text + UNKNOWN_PART, place))) this.log.add(variable);
    }
  }

  /** For a call that is given the environment, and whose code is not in the repository. */
  unknownCall(node: Call, scope: LexicalScope, callees: AbstractValue[]): void {
    const { evaluator } = this;
    const values = node.arguments.map((argument) => evaluator.evaluate(argument, scope));
    const [builtIn = ""] = ofKind(callees, "library").flatMap((callee) => (callee.module ? [] : pathOf(callee)));
    const [first = []] = values;
    const key = node.arguments[1];
    if (TAKES_KEY.has(builtIn) && key) this.key(first, key, true, scope);
    // An `env` option is left out, as it nearly always goes to another program. A host's bindings are followed by name.
    const isGiven = evaluator.environmentsIn(values.flat()).some(({ isBinding }) => !isBinding);
    if (isGiven && !READS_NO_VARIABLE.test(builtIn))
      this.log.noteDynamicRead(scope.placeOf(node), LISTS_MEMBERS.has(builtIn) ? "listed" : "passed-on", false);
  }

  getter(
    node: Call,
    scope: LexicalScope,
    { isRequired = false, fallback: position = 1 }: Getter,
    runsAtStartUp: boolean,
  ): void {
    const [name] = node.arguments;
    const fallback = node.arguments[position];
    const names = this.evaluator.unrestricted.evaluate(name, scope);
    this.log.noteProbe(names);
    const variables = ofKind(this.evaluator.evaluate(node, scope), "variable");
    for (const variable of variables)
      this.log.add(variable, { required: isRequired && runsAtStartUp && !fallback, isGetter: true });
    if (name) this.#noteComputedName(scope.placeOf(name), names);
    // An object in that place holds options.
    if (fallback && fallback.type !== "ObjectExpression") this.fallback(variables, fallback, scope);
  }

  /** For `KEY === undefined ? 30 : KEY` and its reverse, and for `KEY ? Number(KEY) : 30`. */
  conditionalFallback({ test, consequent, alternate }: ConditionalExpression, scope: LexicalScope): void {
    const comparison = comparedWithUnset(test);
    const [ifSet, ifUnset] = comparison?.isUnset ? [alternate, consequent] : [consequent, alternate];
    const tested = this.evaluator.evaluate(comparison?.subject ?? test, scope);
    const names = ofKind(tested, "variable").map(({ name }) => name);
    if (!names.length) return;
    const used = ofKind(this.evaluator.evaluate(ifSet, scope), "variable").filter(({ name }) => names.includes(name));
    // `DEBUG ? "all" : "none"` is a switch, and "none" no value of it.
    if (comparison || used.length)
      for (const values of [tested, used]) this.fallback(values, ifUnset, scope, !comparison);
  }

  /** For `holder.member = value`. Only what a constructor or a module's exports are given is followed from there. */
  storing({ left, right }: AssignmentExpression, scope: LexicalScope): void {
    const isEnvironment = (node: Node): boolean =>
      this.evaluator.environmentsIn(this.evaluator.evaluate(node, scope)).some(({ isBinding }) => !isBinding);
    if (!exportNameOf(left, scope) && isEnvironment(right) && !isEnvironment(left))
      this.log.noteDynamicRead(scope.placeOf(left), "passed-on", false);
  }

  /** For what is assigned to or deleted. */
  assignment(node: Node, scope: LexicalScope, isAlsoRead: boolean): void {
    if (node.type !== "MemberExpression") return;
    if (!this.evaluator.environmentsIn(this.evaluator.evaluate(node.object, scope)).length) return;
    const variables = ofKind(this.evaluator.evaluate(node, scope), "variable");
    for (const { name } of variables) {
      this.log.changed.add(name);
      if (!isAlsoRead) this.log.assigned.add(name);
    }
    if (!variables.length) this.log.assignsAnyName = true;
  }

  #noteComputedName(place: SourceLine, names: AbstractValue[]): void {
    // A loop over the environment is reported where it starts.
    if (names.some(({ kind }) => kind === "listedName")) return;
    const isKnown = ofKind(names, "text").some(({ text }) => !text.includes(UNKNOWN_PART));
    this.log.noteDynamicRead(place, "computed-name", isKnown);
    if (!ofKind(names, "text").length) this.walk.onUnknownName();
  }
}
