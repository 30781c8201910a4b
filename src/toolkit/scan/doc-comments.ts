// `// ENV LOG_DIR: Where logs go (required when LOG_OUTPUT is file) (default: /var/log)`
import type { Constraints } from "../contract/annotations";
import { unquote } from "../contract/value-types";

export interface Documentation extends Pick<Constraints, "required" | "optional" | "default"> {
  name: string;
  description: string;
}

const LINE = /^[\s/*]*ENV\s+([\w.-]+)\s*:(.*)$/;
const NOTE =
  /\((?:(required)(?: (?:when|if) ([\w.-]+)(?: is | ?= ?)([^()]*))?|(optional)|default: ?((?:[^()]|\([^()]*\))*))\)/gi;

export const MAY_HOLD_DOCUMENTATION = /\bENV\s+[\w.-]+\s*:/;

/** Takes the text between a comment's marks. */
export function documentationIn(comment: string): Documentation[] {
  return comment.split(/[\r\n\u2028\u2029]/).flatMap((line) => {
    const [, name, text = ""] = LINE.exec(line) ?? [];
    if (!name) return [];
    const documentation: Documentation = { name, description: text.replace(NOTE, "").replace(/\s+/g, " ").trim() };
    for (const [, required, key, value = "", optional, fallback] of text.matchAll(NOTE)) {
      if (required)
        documentation.required = !key || { key, value: value === "set" ? undefined : unquote(value.trim()) };
      if (optional) documentation.optional = true;
      if (fallback !== undefined) documentation.default = unquote(fallback.trim());
    }
    return documentation;
  });
}
