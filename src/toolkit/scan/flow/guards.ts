// Code that stops the program when a value is absent.
import type { Node, UnaryExpression } from "@babel/types";
import { scopeInside } from "./scopes";
import { eachChild, type FlowEvaluator, type LexicalScope, ofKind, onlyText } from "./values";

/** A `throw`, or a call of `process.exit`. */
export function throwsOrExits(statement: Node | undefined): boolean {
  if (statement?.type !== "ExpressionStatement") return statement?.type === "ThrowStatement";
  const { expression } = statement;
  const callee = expression.type === "CallExpression" ? expression.callee : undefined;
  return (
    callee?.type === "MemberExpression" && isNamed(callee.object, /^process$/) && isNamed(callee.property, /^exit$/)
  );
}

/** Whether a call of this throws unless its first argument is set. */
export function isAssertion(callee: Node): boolean {
  return isNamed(callee, /^(?:assert|invariant)$/);
}

function isNamed(node: Node, name: RegExp): boolean {
  return node.type === "Identifier" && name.test(node.name);
}

export interface AbsenceTest {
  subject: Node;
  /** The test is also true for the empty string. */
  includesBlank: boolean;
}

/** The expressions of which any one, by being unset, makes a test true. */
export function testedForAbsence(test: Node): AbsenceTest[] {
  const parts = operandsOf(test, "||");
  const isComparedWithBlank = (subject: Node): boolean =>
    parts.some(
      (part) =>
        part.type === "BinaryExpression" &&
        /^===?$/.test(part.operator) &&
        subject.type === "Identifier" &&
        part.left.type === "Identifier" &&
        part.left.name === subject.name &&
        part.right.type === "StringLiteral" &&
        !part.right.value,
    );
  return parts.flatMap((part): AbsenceTest | [] => {
    if (isNegation(part)) return { subject: part.argument, includesBlank: true };
    const { subject, isUnset } = comparedWithUnset(part) ?? {};
    return subject && isUnset ? { subject, includesBlank: isComparedWithBlank(subject) } : [];
  });
}

function operandsOf(test: Node, operator: "||" | "&&"): Node[] {
  const isChain = test.type === "LogicalExpression" && test.operator === operator;
  return isChain ? [test.left, test.right].flatMap((side) => operandsOf(side, operator)) : [test];
}

function isNegation(node: Node): node is UnaryExpression {
  return node.type === "UnaryExpression" && node.operator === "!";
}

/** Whether a test holds only if someone has set a variable, as in `process.env.STORAGE === "s3"`. */
export function isOptIn(test: Node, scope: LexicalScope, evaluator: FlowEvaluator): boolean {
  return operandsOf(test, "&&").some((part) => {
    const isEquality =
      part.type === "BinaryExpression" && /^===?$/.test(part.operator) && part.right.type === "StringLiteral";
    const values = evaluator.evaluate(isEquality ? part.left : part, scope);
    return values.length > 0 && ofKind(values, "variable").length === values.length;
  });
}

/** The `throw` or `return` that a statement ends in, with its scope. Undefined if it always goes on to the next one. */
type Exit = { statement: Node; scope: LexicalScope } | "unknown" | undefined;

/** How a statement ends in the present call. It decides only the tests that ask whether an argument was given. */
export function exitOf(statement: Node, outer: LexicalScope, evaluator: FlowEvaluator): Exit {
  if (statement.type === "ThrowStatement" || statement.type === "ReturnStatement") return { statement, scope: outer };
  if (statement.type === "BlockStatement") {
    const scope = scopeInside(statement, outer);
    for (const inner of statement.body) {
      const exit = exitOf(inner, scope, evaluator);
      if (exit) return exit;
    }
    return undefined;
  }
  if (statement.type === "IfStatement") {
    const isTrue = truthOf(statement.test, outer, evaluator);
    const branch = isTrue ? statement.consequent : statement.alternate;
    if (isTrue !== undefined) return branch ? exitOf(branch, outer, evaluator) : undefined;
  }
  return mayJump(statement) ? "unknown" : undefined;
}

function truthOf(test: Node, scope: LexicalScope, evaluator: FlowEvaluator): boolean | undefined {
  if (isNegation(test)) {
    const inner = truthOf(test.argument, scope, evaluator);
    return inner === undefined ? undefined : !inner;
  }
  const { subject = test, isUnset } = comparedWithUnset(test) ?? {};
  if (scope.isAbsent(subject)) return isUnset ?? false;
  if (subject.type !== "Identifier" || scope.declaring(subject.name)?.reassigned?.has(subject.name)) return undefined;
  const text = onlyText(evaluator.evaluate(subject, scope));
  if (text === undefined) return undefined;
  if (isUnset !== undefined) return !isUnset;
  // The text of a value does not tell the string "0" from the number.
  return text === "0" || text === "false" ? undefined : text !== "";
}

function mayJump(statement: Node): boolean {
  let found = /^(?:Return|Continue|Break)Statement$/.test(statement.type);
  eachChild(statement, (child) => {
    found ||= /Statement$|^SwitchCase$|^CatchClause$/.test(child.type) && mayJump(child);
  });
  return found;
}

/** For `x === undefined`, `typeof x === "undefined"` or `x != null`: the subject, and whether the test is true when that is unset. */
export function comparedWithUnset(test: Node): { subject: Node; isUnset: boolean } | undefined {
  if (test.type !== "BinaryExpression" || !/^[=!]==?$/.test(test.operator)) return undefined;
  const { left, right, operator } = test;
  const isUnset = operator.startsWith("=");
  if (left.type === "UnaryExpression" && left.operator === "typeof")
    return right.type === "StringLiteral" && right.value === "undefined"
      ? { subject: left.argument, isUnset }
      : undefined;
  const isNothing =
    right.type === "Identifier" ? right.name === "undefined" : right.type === "NullLiteral" && operator.length === 2;
  return isNothing ? { subject: left, isUnset } : undefined;
}
