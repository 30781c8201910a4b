// Edits a JSON file, which may have comments, and keeps the rest of its text.
// jsonc-parser's own edits would lay out the neighbouring lines anew.
import type { Node } from "jsonc-parser";
import { EnvtreeError } from "../support/errors";
import { loadJsoncParser } from "../support/libraries";

/** Where Prettier and Biome break a line. */
const LINE_WIDTH = 80;

interface JsonLayout {
  unit: string;
  lineEnd: string;
}

/** The names that lead from the top of a JSON text to a value. */
export type Location = string[];

export function replaceStrings(text: string, strings: [Location, string][]): string {
  const root = parse(text);
  const edits = strings.flatMap(([location, string]) => {
    const node = nodeAt(root, location);
    return node ? { offset: node.offset, length: node.length, content: JSON.stringify(string) } : [];
  });
  return loadJsoncParser().applyEdits(text, edits);
}

/** Adds a property to the end of the outermost object. */
export function appendProperty(text: string, name: string, value: unknown): string {
  const layout = layoutOf(text);
  const written = (indent: string): string =>
    /^\s*\{\s*\}|[\r\n]\s*\S/.test(text)
      ? JSON.stringify(value, null, layout.unit).replaceAll("\n", layout.lineEnd + indent)
      : JSON.stringify(value);
  return appendTo(text, parse(text), (indent) => [`${JSON.stringify(name)}: ${written(indent)}`], layout);
}

/** Makes the list, and the objects on the way to it, where they are missing. */
export function appendToList(text: string, location: Location, items: string[]): string {
  const root = parse(text);
  const layout = layoutOf(text);
  const depth = [...location.keys(), location.length].findLast((count) => nodeAt(root, location.slice(0, count))) ?? 0;
  const node = nodeAt(root, location.slice(0, depth)) ?? root;
  const quoted = items.map((item) => JSON.stringify(item));
  const indent = indentAt(text, node.offset);
  const end = node.offset + node.length;
  const replaced = (written: string): string => text.slice(0, node.offset) + written + text.slice(end);
  const column = node.offset - lineStart(text, node.offset);

  if (depth < location.length)
    return appendTo(text, node, (inner) => [property(location.slice(depth), quoted, inner, layout)], layout);
  const isBare = !/[\r\n/]/.test(text.slice(node.offset, end).replace(/"(?:[^"\\]|\\.)*"/g, ""));
  if (!isBare) return appendTo(text, node, () => quoted, layout);
  // A list on one line, or a `null`, is written again, so that it breaks when it grows too long.
  const present = (node.children ?? []).map(({ offset, length }) => text.slice(offset, offset + length));
  return replaced(list([...present, ...quoted], column, indent, layout));
}

function parse(text: string): Node {
  const root = loadJsoncParser().parseTree(text, [], { allowTrailingComma: true });
  if (!root) throw new EnvtreeError("WRITE_FAILED", "is empty, so there is no JSON to edit. Restore the file.");
  return root;
}

/** Of a repeated name the last counts, as for JSON.parse. */
function nodeAt(root: Node, location: Location): Node | undefined {
  return location.reduce<Node | undefined>(
    (node, name) => node?.children?.findLast(({ children }) => children?.[0]?.value === name)?.children?.[1],
    root,
  );
}

function layoutOf(text: string): JsonLayout {
  return { unit: /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ", lineEnd: /\r\n?/.exec(text)?.[0] ?? "\n" };
}

function lineStart(text: string, offset: number): number {
  return Math.max(text.lastIndexOf("\n", offset), text.lastIndexOf("\r", offset)) + 1;
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? "";
}

function block(brackets: string, parts: string[], indent: string, { unit, lineEnd }: JsonLayout): string {
  return brackets[0] + parts.map((part) => lineEnd + indent + unit + part).join(",") + lineEnd + indent + brackets[1];
}

function list(quoted: string[], column: number, indent: string, layout: JsonLayout): string {
  const line = `[${quoted.join(", ")}]`;
  return column + line.length < LINE_WIDTH ? line : block("[]", quoted, indent, layout);
}

function property([name, ...rest]: string[], quoted: string[], indent: string, layout: JsonLayout): string {
  const start = `${JSON.stringify(name)}: `;
  if (!rest.length) return start + list(quoted, indent.length + start.length, indent, layout);
  return start + block("{}", [property(rest, quoted, indent + layout.unit, layout)], indent, layout);
}

/** New members go after the last one and its comments, with a trailing comma if it had one. */
function appendTo(
  text: string,
  node: Node,
  partsAt: (indent: string) => string[],
  { unit, lineEnd }: JsonLayout,
): string {
  const last = node.children?.at(-1);
  const closer = node.offset + node.length - 1;
  const lastEnd = last ? last.offset + last.length : node.offset + 1;
  const tail = text.slice(lastEnd, closer);
  const hasComma = loadJsoncParser().stripComments(tail).includes(",");
  const isOneLine = lineStart(text, closer) <= node.offset;
  const outer = indentAt(text, node.offset);
  if (last && isOneLine) return `${text.slice(0, lastEnd)}, ${partsAt(outer).join(", ")}${text.slice(lastEnd)}`;

  const indent = last && lineStart(text, last.offset) > node.offset ? indentAt(text, last.offset) : outer + unit;
  const kept = tail.trimEnd();
  const added = partsAt(indent)
    .map((part) => lineEnd + indent + part)
    .join(",");
  const beforeCloser = isOneLine ? lineEnd + outer : tail.slice(kept.length);
  const comma = last && !hasComma ? "," : "";
  return text.slice(0, lastEnd) + comma + kept + added + (hasComma ? "," : "") + beforeCloser + text.slice(closer);
}
