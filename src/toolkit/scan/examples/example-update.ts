// Puts what a scan found into an example file.

import { ANY_LINE_END, commentText, toCommentLines } from "../../../core/edit/comments";
import type { EnvText, TextEdit } from "../../../core/edit/env-text";
import { type Assignment, assign } from "../../../core/edit/operations/assign";
import { commentedKey } from "../../../core/syntax/commented-keys";
import { writtenForms } from "../../../core/syntax/quote";
import type { Entry } from "../../../core/syntax/tokenizer";
import { escapeProse, parseComment } from "../../contract/annotations";
import { commentedKeys, ownComments } from "../../contract/key-comments";
import { describeCondition } from "../../contract/value-rules";
import type { Documentation } from "../doc-comments";

export interface ExampleKey extends Documentation {
  /** False for a key that is written commented out. Only a required key is active: `sync` would copy an empty one over a default. */
  isActive: boolean;
  /** What to show after the `=` of a key that is commented out. */
  sample?: string;
}

/** New keys are added and descriptions refreshed. Values, annotations and other keys stay. */
export function updateExample(envText: EnvText, keys: ExampleKey[]): EnvText {
  const declared = declarationsIn(envText);
  const edits = keys.flatMap(({ name, description }) => {
    const declaration = declared.get(name);
    return declaration && description ? redescribe(envText, declaration, description) : [];
  });
  const added = keys.filter(({ name }) => !declared.has(name));
  const assignments = added
    .filter(({ isActive }) => isActive)
    .map((key, index): Assignment => {
      const above = [...(index || needsGap(envText) ? [""] : []), ...commentLines(key)];
      return { key: key.name, value: key.default ?? "", above };
    });
  return appendCommented(
    assign(envText.edit(edits), assignments),
    added.filter(({ isActive }) => !isActive),
  );
}

interface DeclaringLines {
  entry: Entry;
  comments: Entry[];
}

function declarationsIn(envText: EnvText): Map<string, DeclaringLines> {
  const declared = new Map<string, DeclaringLines>();
  for (const [key, entry] of envText.definitions) declared.set(key, { entry, comments: ownComments(envText, entry) });
  for (const { key, entry, comments } of commentedKeys(envText))
    if (!declared.has(key)) declared.set(key, { entry, comments });
  return declared;
}

function redescribe(envText: EnvText, { entry, comments }: DeclaringLines, description: string): TextEdit | [] {
  const lines = comments.map((comment) => envText.content(comment));
  const parsed = lines.filter((line) => !commentedKey(line)).map((line) => parseComment(commentText(line)));
  if (parsed.flatMap(({ prose }) => prose || []).join(" ") === description) return [];
  const annotations = parsed.flatMap(({ written }) => (written.length ? `# ${written.join(" ")}` : []));
  const kept = new Set([...lines.filter(commentedKey), ...proseLines(description), ...annotations]);
  const text = [...kept].map((line) => line + envText.lineEnd).join("");
  return { start: (comments[0] ?? entry).start, end: entry.start, text };
}

function needsGap({ entries }: EnvText): boolean {
  return entries.length > 0 && entries.at(-1)?.kind !== "blank";
}

/** Keys without comments stand together, and one with comments stands apart. */
function appendCommented(envText: EnvText, keys: ExampleKey[]): EnvText {
  if (!keys.length) return envText;
  const { text, lineEnd } = envText;
  const lines = /(?:^|[\r\n])$/.test(text) ? [] : [""];
  let followsComments = false;
  for (const [index, key] of keys.entries()) {
    const comments = commentLines(key);
    if (index ? comments.length || followsComments : needsGap(envText)) lines.push("");
    const forms = key.sample ? [...writtenForms(key.sample)] : [];
    lines.push(...comments, `# ${key.name}=${forms.find((form) => !ANY_LINE_END.test(form)) ?? ""}`);
    followsComments = comments.length > 0;
  }
  return envText.edit([{ start: text.length, end: text.length, text: lines.map((line) => line + lineEnd).join("") }]);
}

/** The keys that the second text declares anew, commented out or not, and those whose comments differ. */
export function differences(before: EnvText, after: EnvText): { added: string[]; updated: string[] } {
  const [old, present] = [before, after].map((envText) => {
    const texts = [...declarationsIn(envText)].map(([key, { comments }]): [string, string] => [
      key,
      comments.map((entry) => envText.content(entry)).join("\n"),
    ]);
    return new Map(texts);
  }) as [Map<string, string>, Map<string, string>];
  const keys = [...present.keys()];
  return {
    added: keys.filter((key) => !old.has(key)),
    updated: keys.filter((key) => old.has(key) && old.get(key) !== present.get(key)),
  };
}

function commentLines(key: ExampleKey): string[] {
  return [...proseLines(key.description), ...annotationLines(key)];
}

function proseLines(description: string): string[] {
  if (!description) return [];
  // Written as one expression, this is turned into a syntax error by webpack's minifier.
  const prose = escapeProse(description);
  return toCommentLines(prose);
}

function annotationLines({ required, optional, default: fallback, isActive }: ExampleKey): string[] {
  const annotations = [
    required && (required === true ? isActive && "@required" : `@required(${describeCondition(required)})`),
    optional && !required && "@optional",
    fallback !== undefined && defaultAnnotation(fallback),
  ];
  return annotations.some(Boolean) ? [`# ${annotations.filter(Boolean).join(" ")}`] : [];
}

/** The first spelling that reads back as this default and nothing more. */
function defaultAnnotation(value: string): string | undefined {
  return [value, `"${value}"`, `'${value}'`]
    .map((spelling) => `@default=${spelling}`)
    .find((annotation) => {
      const { constraints, written, prose } = parseComment(annotation);
      return constraints.default === value && written.length === 1 && !prose;
    });
}
