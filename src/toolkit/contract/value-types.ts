// The names that `@type=` takes, and what each is in TypeScript. value-rules.ts has their casts.
import { TYPES, type TypeName, type ValueType } from "./value-rules";

const TYPESCRIPT: Record<TypeName, string> = {
  string: "string",
  int: "number",
  number: "number",
  boolean: "boolean",
  port: "number",
  url: "string",
  email: "string",
  list: "readonly string[]",
  json: "unknown",
};

export const TYPE_NAMES = [...Object.keys(TYPES), "enum(a,b)"];

const isTypeName = (name: string): name is TypeName => Object.hasOwn(TYPES, name);

export function typeNamed(name: string): ValueType | undefined {
  if (isTypeName(name)) return { name };
  const listed = /^enum\((.*)\)$/.exec(name)?.[1]?.split(",") ?? [];
  const choices = listed.flatMap((choice) => unquote(choice.trim()) || []);
  return choices.length ? { name, choices } : undefined;
}

export function typescriptOf(type: ValueType = { name: "string" }): string {
  return type.choices ? type.choices.map((choice) => JSON.stringify(choice)).join(" | ") : TYPESCRIPT[type.name];
}

export function unquote(text: string): string {
  return /^(["']).*\1$/.test(text) ? text.slice(1, -1) : text;
}
