// Object literals, enums and classes, as lists of entries.
import type { Class, ClassMethod, Node, ObjectExpression, TSEnumDeclaration } from "@babel/types";
import { typeNameOf, withDeclaredType } from "./known-libraries";
import { functionScope, scopeInside } from "./scopes";
import {
  type AbstractValue,
  type FlowEvaluator,
  type Lazy,
  LexicalScope,
  lazily,
  type ObjectEntry,
  ofKind,
  staticKey,
  unwrapped,
} from "./values";
import { environmentCopies } from "./wrappers";

export function objectOf(node: ObjectExpression, outer: LexicalScope, evaluator: FlowEvaluator): AbstractValue {
  const entries: ObjectEntry[] = [];
  const object: AbstractValue = { kind: "object", entries };
  for (const property of node.properties) {
    if (property.type === "SpreadElement") {
      const isConditional = unwrapped(property.argument).type === "LogicalExpression";
      entries.push({ value: lazily(property.argument, outer), isConditional });
      continue;
    }
    const computed = property.computed ? evaluator.evaluate(property.key, outer) : [];
    for (const copy of environmentCopies(computed)) entries.push({ value: () => [copy] });
    const key = staticKey(property.key, property.computed, outer) ?? ofKind(computed, "text")[0];
    const value =
      property.type === "ObjectMethod" ? lazily(property, withThis(object, outer)) : lazily(property.value, outer);
    if (key) entries.push({ key, value });
  }
  return object;
}

export function enumOf({ members }: TSEnumDeclaration, scope: LexicalScope): AbstractValue {
  const entries = members.map(({ id, initializer }) => ({
    key: staticKey(id, false, scope),
    value: lazily(initializer, scope),
  }));
  return { kind: "object", entries };
}

export interface Instance {
  object: AbstractValue;
  /** The scope of its members, in which `this` is the object. */
  scope: LexicalScope;
}

/** One object stands for both a class and its instance. */
export function instanceOf(node: Class, outer: LexicalScope, args: Lazy[]): Instance {
  const entries: ObjectEntry[] = node.superClass ? [{ value: lazily(node.superClass, outer) }] : [];
  const object: AbstractValue = { kind: "object", entries };
  const scope = withThis(object, outer);
  const assigned: ObjectEntry[] = [];
  for (const member of node.body.body) {
    if (member.type === "ClassMethod" && member.kind === "constructor") {
      assigned.push(...assignedBy(member, functionScope(member, scope, args)));
    } else if ("key" in member) {
      const key = staticKey(member.key, "computed" in member && member.computed, scope);
      const value = lazily("params" in member ? member : member.value, scope);
      if (key) entries.push({ key, value: withDeclaredType(member, value) });
    }
  }
  entries.push(...assigned);
  return { object, scope };
}

/** TypeScript's `constructor(private name)`, and `this.name = value`. */
function assignedBy({ params, body }: ClassMethod, outer: LexicalScope): ObjectEntry[] {
  const scope = scopeInside(body, outer);
  const entry = (key: Node, isComputed: boolean, value: Node): ObjectEntry | [] => {
    const name = staticKey(key, isComputed, scope);
    return name ? { key: name, value: lazily(value, scope) } : [];
  };
  const declared = params.flatMap((parameter) => {
    if (parameter.type !== "TSParameterProperty") return [];
    const name = parameter.parameter.type === "AssignmentPattern" ? parameter.parameter.left : parameter.parameter;
    const key = staticKey(name, false, scope);
    return key ? { key, value: injected(name, scope) } : [];
  });
  const assigned = body.body.flatMap((statement) => {
    if (statement.type !== "ExpressionStatement" || statement.expression.type !== "AssignmentExpression") return [];
    const { left, right } = statement.expression;
    const isOwn = left.type === "MemberExpression" && left.object.type === "ThisExpression";
    return isOwn ? entry(left.property, left.computed, right) : [];
  });
  return [...declared, ...assigned];
}

/** A parameter that no call gives a value is taken for an instance of the class that is its type. */
function injected(parameter: Node, scope: LexicalScope): Lazy {
  return (evaluator) => {
    const given = evaluator.evaluate(parameter, scope);
    return given.length ? given : ofKind(evaluator.evaluate(typeNameOf(parameter), scope), "class");
  };
}

function withThis(object: AbstractValue, outer: LexicalScope): LexicalScope {
  const scope = new LexicalScope(outer.file, outer);
  scope.names.set("this", [() => [object]]);
  return scope;
}
