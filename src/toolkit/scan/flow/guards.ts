// Code that stops the program when a value is absent.
import type { Node } from "@babel/types";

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

/** The expressions of which any one, by being unset, makes a test true. */
export function testedForAbsence(test: Node): Node[] {
  if (test.type === "UnaryExpression") return test.operator === "!" ? [test.argument] : [];
  if (test.type === "LogicalExpression")
    return test.operator === "||" ? [test.left, test.right].flatMap(testedForAbsence) : [];
  const comparison = comparedWithUnset(test);
  return comparison?.isUnset ? [comparison.subject] : [];
}

/** For `x === undefined` or `x != null`: the subject, and whether the test is true when that is unset. */
export function comparedWithUnset(test: Node): { subject: Node; isUnset: boolean } | undefined {
  if (test.type !== "BinaryExpression" || !/^[=!]==?$/.test(test.operator)) return undefined;
  const { left, right, operator } = test;
  const isNothing =
    right.type === "Identifier" ? right.name === "undefined" : right.type === "NullLiteral" && operator.length === 2;
  return isNothing ? { subject: left, isUnset: operator.startsWith("=") } : undefined;
}
