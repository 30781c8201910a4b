import { EnvtreeError, type Place } from "../../support/errors";
import type { Expand } from "../../syntax/quote";
import { expandsIn } from "../../syntax/quote";
import { parseTemplate, referencesIn } from "../../syntax/template";
import type { Variable } from "../../syntax/tokenizer";
import { readValue } from "../../syntax/value";
import { deletion, type EnvText, type Expected, type TextEdit } from "../env-text";
import { checkKey, keyNotFound } from "../input";

export function renameKey(envText: EnvText, from: string, to: string, overwrite = false, expand?: Expand): EnvText {
  checkKey(to);
  if (!envText.definitions.has(from)) throw keyNotFound(from);
  if (from === to) return envText;
  const taken = envText.definitions.get(to);
  if (taken && !overwrite) {
    const message = `there is already a key ${to}. Choose another name, or overwrite it.`;
    throw new EnvtreeError("KEY_EXISTS", message, { key: to, line: taken.line });
  }
  const replaced = envText.definitionsOf(to);
  for (const variable of replaced) envText.assertSwallowsNothing(variable);
  return renameEverywhere(envText, from, to, expand, replaced);
}

/** Renames the lines that set a key and the references to it, whichever the text has. The `replaced` lines are removed. */
export function renameEverywhere(
  envText: EnvText,
  from: string,
  to: string,
  expand?: Expand,
  replaced: Variable[] = [],
): EnvText {
  const names = new Map([[from, to]]);
  const edits: TextEdit[] = replaced.map(deletion);
  const expected: Expected = new Map([[from, undefined]]);
  for (const variable of envText.variables) {
    if (replaced.includes(variable)) continue;
    const { key, keyStart, valueStart, valueEnd } = variable;
    const written = withRenamedReferences(envText, variable, names, expand);
    if (key === from) edits.push({ start: keyStart, end: keyStart + key.length, text: to });
    if (written !== envText.written(variable)) edits.push({ start: valueStart, end: valueEnd, text: written });
    expected.set(names.get(key) ?? key, readValue(written));
  }
  return envText.edit(edits, expected);
}

/** A variable's written value, with the references to old names pointing at the new ones. */
export function withRenamedReferences(
  envText: EnvText,
  variable: Variable,
  names: Map<string, string>,
  expand: Expand = true,
): string {
  const written = envText.written(variable);
  // Where nothing is expanded, `$NAME` is text, such as part of a password.
  if (!expandsIn(variable.quote, expand) || !written.includes("$")) return written;
  return renameReferences(written, names, variable);
}

export function renameReferences(written: string, names: Map<string, string>, { key, line }: Place): string {
  const place = { key, line };
  let renamed = "";
  let position = 0;
  for (const { name, braced, start } of referencesIn(parseTemplate(written, () => place))) {
    const to = names.get(name);
    if (to === undefined) continue;
    if (to.includes("-")) {
      const message = `${key} refers to ${name}, and no reference can hold the "-" of ${to}. Choose another name.`;
      throw new EnvtreeError("INVALID_KEY", message, place);
    }
    const nameStart = start + (braced ? 2 : 1);
    renamed += written.slice(position, nameStart) + (braced || /^[A-Za-z_]\w*$/.test(to) ? to : `{${to}}`);
    position = nameStart + name.length;
  }
  return renamed + written.slice(position);
}
