// Which names a piece of code declares, and what each is given.
import type { Function as FunctionNode, ImportDeclaration, Node, VariableDeclaration } from "@babel/types";
import { remember } from "../../../core/support/memo";
import { withDeclaredType } from "./known-libraries";
import { eachChild, type Lazy, LexicalScope, lazily, NOTHING, named, ofKind, staticKey, textAt } from "./values";
import { listedNames } from "./wrappers";

interface NestedVar {
  declaration: VariableDeclaration;
  /** The statements around it, outermost first. */
  blocks: Node[];
}

const MAY_HOLD_VAR =
  /^(?!Expression|Return|Throw)\w+Statement$|^(?:SwitchCase|CatchClause|(?:Variable|ExportNamed|TSModule)Declaration|TSModuleBlock)$/;
const VARS = new WeakMap<Node, NestedVar[]>();

/** The scope that a node opens, or `outer` if it opens none. Functions have `functionScope`. */
export function scopeInside(node: Node, outer: LexicalScope): LexicalScope {
  switch (node.type) {
    case "BlockStatement":
    case "StaticBlock":
    case "TSModuleBlock":
      return child(node, outer, (scope) => {
        declareAll(node.body, scope);
        if (node.type === "StaticBlock") hoistVars({ type: "BlockStatement", body: node.body, directives: [] }, scope);
      });
    case "SwitchStatement":
      return child(node, outer, (scope) => {
        for (const { consequent } of node.cases) declareAll(consequent, scope);
      });
    case "ForStatement":
      return child(node, outer, (scope) => declareAll(node.init ? [node.init] : [], scope));
    case "ForOfStatement":
    case "ForInStatement":
      return child(node, outer, (scope) => {
        const items = node.type === "ForOfStatement" ? memberOf(lazily(node.right, outer)) : keysOf(node.right, outer);
        if (node.left.type === "VariableDeclaration") bind(node.left.declarations[0]?.id, items, scope);
      });
    case "CatchClause":
      return child(node, outer, (scope) => bind(node.param, NOTHING, scope));
    default:
      return outer;
  }
}

function child(node: Node, outer: LexicalScope, fill: (scope: LexicalScope) => void): LexicalScope {
  return remember(outer.children, node, () => {
    const scope = new LexicalScope(outer.file, outer);
    fill(scope);
    return scope;
  });
}

/** The scope of one call. A parameter without an argument has its default value. */
export function functionScope(node: FunctionNode, outer: LexicalScope, args: Lazy[]): LexicalScope {
  const scope = new LexicalScope(outer.file, outer);
  for (const [index, parameter] of node.params.entries()) {
    const pattern = parameter.type === "TSParameterProperty" ? parameter.parameter : parameter;
    const rest: Lazy = () => [{ kind: "list", items: args.slice(index) }];
    if (pattern.type === "RestElement") bind(pattern.argument, rest, scope);
    else bind(pattern, args[index] ?? NOTHING, scope);
    if (pattern.type === "Identifier" && index >= args.length)
      scope.omitted = (scope.omitted ?? new Set<string>()).add(pattern.name);
  }
  hoistVars(node.body, scope);
  return scope;
}

/** A `var` belongs to the function or module around it, whichever block it stands in. */
export function hoistVars(body: Node, owner: LexicalScope): void {
  for (const { declaration, blocks } of remember(VARS, body, () => varsIn(body, []))) {
    for (const { id, init } of declaration.declarations) {
      const value: Lazy = (evaluator) =>
        evaluator.evaluate(
          init,
          blocks.reduce((outer, block) => scopeInside(block, outer), owner),
        );
      bind(id, value, owner);
    }
  }
}

function varsIn(node: Node, blocks: Node[]): NestedVar[] {
  if (node.type === "VariableDeclaration") return isVar(node) && !node.declare ? [{ declaration: node, blocks }] : [];
  const found: NestedVar[] = [];
  eachChild(node, (child) => {
    if (MAY_HOLD_VAR.test(child.type)) found.push(...varsIn(child, [...blocks, node]));
  });
  return found;
}

function isVar(node: Node): boolean {
  return node.type === "VariableDeclaration" && node.kind === "var";
}

/** The names in the target of an assignment, each with its part of the value. */
export function assignedNames(pattern: Node, value: Lazy, scope: LexicalScope): Map<string, Lazy[]> {
  const assigned = new LexicalScope(scope.file, scope);
  bind(pattern, value, assigned);
  return assigned.names;
}

/** Declares all but the `var`s, which `hoistVars` finds. */
export function declareAll(statements: Node[], scope: LexicalScope): void {
  for (const statement of statements) {
    const isExport = statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration";
    const node = isExport ? statement.declaration : statement;
    // `declare const process` describes the global, and makes no new name.
    if (!node || ("declare" in node && node.declare) || isVar(node)) continue;
    if (node.type === "VariableDeclaration") {
      for (const { id, init } of node.declarations) bind(id, lazily(init, scope), scope);
    } else if (node.type === "ImportDeclaration") {
      declareImports(node, scope);
    } else if (node.type === "TSImportEqualsDeclaration" && node.moduleReference.type === "TSExternalModuleReference") {
      const { value: specifier } = node.moduleReference.expression;
      bind(node.id, (evaluator) => [evaluator.imported(specifier, scope.file)], scope);
    } else if (["FunctionDeclaration", "ClassDeclaration", "TSEnumDeclaration"].includes(node.type) && "id" in node) {
      bind(node.id, lazily(node, scope), scope);
    }
  }
}

function declareImports({ source, specifiers }: ImportDeclaration, scope: LexicalScope): void {
  for (const specifier of specifiers) {
    const name = specifier.type === "ImportSpecifier" ? staticKey(specifier.imported, false, scope) : named("default");
    const whole: Lazy = (evaluator) => [evaluator.imported(source.value, scope.file)];
    const part: Lazy = (evaluator) => evaluator.member(whole(evaluator), name);
    bind(specifier.local, specifier.type === "ImportNamespaceSpecifier" ? whole : part, scope);
  }
}

/** Declares the names of a pattern, each with its part of the value. */
function bind(pattern: Node | null | undefined, value: Lazy, scope: LexicalScope): void {
  switch (pattern?.type) {
    case "Identifier":
      remember(scope.names, pattern.name, () => []).push(withDeclaredType(pattern, value));
      break;
    case "AssignmentPattern":
      bind(pattern.left, withDefault(value, lazily(pattern.right, scope)), scope);
      break;
    case "ObjectPattern":
      for (const property of pattern.properties) {
        if (property.type === "RestElement") {
          bind(property.argument, value, scope);
          continue;
        }
        const key = staticKey(property.key, property.computed, scope);
        bind(property.value, key ? (evaluator) => evaluator.member(value(evaluator), key) : NOTHING, scope);
      }
      break;
    case "ArrayPattern":
      for (const [index, element] of pattern.elements.entries()) {
        const key = textAt(String(index), scope.placeOf(pattern));
        if (element?.type === "RestElement") bind(element.argument, value, scope);
        else bind(element, (evaluator) => evaluator.member(value(evaluator), key), scope);
      }
      break;
  }
}

function withDefault(value: Lazy, fallback: Lazy): Lazy {
  return (evaluator) => {
    const given = value(evaluator);
    return given.some(({ kind }) => kind !== "probe") ? given : [...given, ...fallback(evaluator)];
  };
}

/** Any one item of a list, or value of an object. */
export function memberOf(collection: Lazy): Lazy {
  return (evaluator) => evaluator.member(collection(evaluator), undefined);
}

function keysOf(node: Node, scope: LexicalScope): Lazy {
  return (evaluator) => {
    const objects = evaluator.evaluate(node, scope);
    const written = ofKind(objects, "object").flatMap(({ entries }) => entries.flatMap(({ key }) => key ?? []));
    return [...written, ...listedNames(objects, scope.placeOf(node), evaluator)];
  };
}
