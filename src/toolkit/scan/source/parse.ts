// Turns a source file into a syntax tree.
import type { ParserPlugin } from "@babel/parser";
import type { File } from "@babel/types";
import { loadBabelParser } from "../../../core/support/libraries";
import { componentFormatOf } from "./file-kinds";

const SCRIPT_OR_COMMENT = /<!--[\s\S]*?-->|(<script\b(?:"[^"]*"|'[^']*'|[^>"'])*?(?<!\/)>)([\s\S]*?)<\/script\s*>/g;

export interface Parts {
  /** With its lines where they are in the file. */
  code: string;
  /** The rest of a component, likewise. */
  markup: string;
}

const lineEndsOf = (text: string): string => text.replace(/[^\r\n]+/g, "");

export function codeAndMarkupOf(text: string, file: string): Parts {
  const format = componentFormatOf(file);
  if (!format) return { code: text, markup: "" };
  const parts = { code: "", markup: "" };
  let position = 0;
  const take = (start: number, end: number, isCode: boolean): void => {
    const [before, inside] = [text.slice(position, start), text.slice(start, end)];
    parts.code += lineEndsOf(before) + (isCode ? `;${inside}` : lineEndsOf(inside));
    parts.markup += before + lineEndsOf(inside);
    position = end;
  };
  const front = format.frontMatter?.exec(text);
  if (front?.index === 0) take(front[1]?.length ?? 0, front[0].length - "---".length, true);
  for (const { 0: whole, 1: tag, 2: body = "", index } of text.matchAll(SCRIPT_OR_COMMENT)) {
    if (index < position) continue;
    if (!tag) take(index, index + whole.length, false);
    else take(index + tag.length, index + tag.length + body.length, !/\btype=["'][^"']*(?:json|importmap)/.test(tag));
  }
  parts.markup += text.slice(position);
  return parts;
}

/** The dialects to try, the likeliest first. In a .ts file `<T>x` is a cast, so it cannot hold JSX. */
function dialectsOf(file: string): ParserPlugin[][] {
  if (/\.[cm]?ts$/.test(file)) return [["typescript"]];
  if (/\.[cm]?tsx$/.test(file)) return [["typescript", "jsx"]];
  return componentFormatOf(file)
    ? [["typescript"], ["typescript", "jsx"]]
    : [["jsx"], ["jsx", ["flow", { all: true }]]];
}

export interface ParseFailure {
  line: number;
}

export function parseSource(code: string, file: string): File | ParseFailure {
  let failure: ParseFailure | undefined;
  for (const decorators of ["decorators-legacy", "decorators"] as const) {
    for (const dialect of dialectsOf(file)) {
      try {
        return loadBabelParser().parse(code, {
          sourceType: "unambiguous",
          errorRecovery: true,
          attachComment: false,
          allowAwaitOutsideFunction: true,
          allowReturnOutsideFunction: true,
          allowUndeclaredExports: true,
          plugins: [...dialect, decorators, "decoratorAutoAccessors", "deprecatedImportAssert"],
        });
      } catch (error) {
        // A RangeError is the parser's answer to code that is nested too deeply.
        if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
        failure ??= { line: (error as { loc?: { line: number } }).loc?.line ?? 1 };
      }
    }
  }
  return failure as ParseFailure;
}
