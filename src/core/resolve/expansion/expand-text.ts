// Expands a text that is in no file, such as an argument, by the grammar of values.

import type { LookUp } from "../../inherited/shell";
import { type Malformed, type Part, parseTemplate, type Reference } from "../../syntax/template";
import { branchTaken } from "./operators";

/** `unresolved` stands in for a malformed reference, one to an unset name, and a failed `${A:?}`. */
export function expandText(text: string, lookUp: LookUp, unresolved: (part: Reference | Malformed) => string): string {
  const expand = (part: Part): string => {
    if (typeof part === "string") return part;
    if (part.kind === "malformed") return unresolved(part);
    const value = lookUp(part.name);
    const branch = branchTaken(part.operator, value);
    if (branch === "value") return value ?? "";
    if (!part.operator || (branch === "word" && part.operator.endsWith("?"))) return unresolved(part);
    return branch === "word" ? part.word.map(expand).join("") : "";
  };
  return parseTemplate(text).map(expand).join("");
}
