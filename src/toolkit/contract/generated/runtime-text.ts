// The fixed part of a generated module, made from the text of the validator that envtree itself runs.
import type { Node } from "@babel/types";
import { loadBabelParser } from "../../../core/support/libraries";
import { isRecord } from "../../../core/support/values";
import valueRules from "../value-rules.ts?raw";
import moduleRuntime from "./module-runtime.ts?raw";

export function runtimeText(isTyped: boolean): string {
  // Each file starts with a paragraph of notes for its maintainers, and of imports.
  const bodies = [valueRules, moduleRuntime].map((text) => text.replaceAll("\r\n", "\n").replace(/^.*?\n\n/s, ""));
  const code = bodies.join("\n").replace(/^export |^ *\/\/ biome-ignore .*\n/gm, "");
  return isTyped ? code : withoutTypes(code);
}

/** It knows only the kinds of TypeScript syntax that those two files use. */
function withoutTypes(code: string): string {
  const { program } = loadBabelParser().parse(code, { plugins: ["typescript"] });
  let kept = "";
  let position = 0;
  for (const [start, end] of typeSpans(program).sort(([one], [other]) => one - other)) {
    kept += code.slice(position, start);
    position = end;
  }
  return (kept + code.slice(position)).replace(/\n{3,}/g, "\n\n").trimStart();
}

function typeSpans(given: unknown): [start: number, end: number][] {
  if (!isRecord(given)) return Array.isArray(given) ? given.flatMap(typeSpans) : [];
  const node = given as unknown as Node;
  const end = node.end ?? 0;
  switch (node.type) {
    case "TSTypeAnnotation":
      return [[node.start ?? 0, end]];
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
      return [[(node.leadingComments?.[0] ?? node).start ?? 0, end]];
    case "TSAsExpression":
      return [...typeSpans(node.expression), [node.expression.end ?? 0, end]];
    default:
      return Object.values(given).flatMap(typeSpans);
  }
}
