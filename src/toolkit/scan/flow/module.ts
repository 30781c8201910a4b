// What a file exports, as an ES module or through CommonJS.
import type { ExportNamedDeclaration, Node, Program } from "@babel/types";
import { declareAll, hoistVars } from "./scopes";
import { type Lazy, LexicalScope, lazily, staticKey } from "./values";

export interface Module {
  program: Program;
  scope: LexicalScope;
  exports: Map<string, Lazy>;
  /** The specifiers of its `export * from`. */
  reexports: string[];
}

export function moduleOf(program: Program, file: string): Module {
  const module: Module = { program, scope: new LexicalScope(file), exports: new Map(), reexports: [] };
  declareAll(program.body, module.scope);
  hoistVars(program, module.scope);
  for (const node of program.body) {
    if (node.type === "ExportAllDeclaration") module.reexports.push(node.source.value);
    else if (node.type === "ExportNamedDeclaration") addNamed(node, module);
    else if (node.type === "ExportDefaultDeclaration")
      module.exports.set("default", lazily(node.declaration, module.scope));
    else if (node.type === "ExpressionStatement" && node.expression.type === "AssignmentExpression")
      addCommonJs(exportNameOf(node.expression.left, module.scope), node.expression.right, module);
    else if (node.type === "TSExportAssignment") addCommonJs("default", node.expression, module);
  }
  return module;
}

function addNamed({ declaration, specifiers, source }: ExportNamedDeclaration, { scope, exports }: Module): void {
  if (declaration) {
    const declared = new LexicalScope(scope.file);
    declareAll([declaration], declared);
    hoistVars(declaration, declared);
    for (const name of declared.names.keys()) exports.set(name, lazily({ type: "Identifier", name }, scope));
  }
  for (const specifier of specifiers) {
    const name = staticKey(specifier.exported, false, scope)?.text ?? "";
    const local = specifier.type === "ExportSpecifier" ? specifier.local : undefined;
    exports.set(name, (evaluator) => {
      if (!source) return evaluator.evaluate(local, scope);
      const whole = [evaluator.imported(source.value, scope.file)];
      return local ? evaluator.member(whole, staticKey(local, false, scope)) : whole;
    });
  }
}

/** The export that an assignment to this sets in CommonJS. That of `module.exports` itself is "default". */
export function exportNameOf(target: Node, scope: LexicalScope): string | undefined {
  const [isExport, name = "default"] = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(dottedName(target, scope)) ?? [];
  return isExport && name;
}

function addCommonJs(name: string | undefined, value: Node, { scope, exports }: Module): void {
  if (!name) return;
  exports.set(name, lazily(value, scope));
  if (name !== "default" || value.type !== "ObjectExpression") return;
  for (const property of value.properties) {
    const key = property.type === "SpreadElement" ? undefined : staticKey(property.key, property.computed, scope);
    if (!key) continue;
    exports.set(key.text, (evaluator) => evaluator.member(evaluator.evaluate(value, scope), key));
  }
}

function dottedName(node: Node, scope: LexicalScope): string {
  if (node.type !== "MemberExpression") return node.type === "Identifier" ? node.name : "";
  return `${dottedName(node.object, scope)}.${staticKey(node.property, node.computed, scope)?.text ?? "."}`;
}
