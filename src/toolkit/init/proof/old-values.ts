// The values that a replaced tool gives. The tools are never run, and their versions disagree on unusual references.
// So this follows only what they agree on, and calls any other value UNSURE. Tests hold it to the real tools.
import { parseEnvText } from "../../../core/resolve/env-file";
import { remember } from "../../../core/support/memo";
import { readValue, writtenValue } from "../../../core/syntax/value";
import { type OldCall, type OldDefinition, type OldFile, type OldValue, UNSURE, variablesOf } from "../loaders/loader";

interface OrderedDefinition extends OldDefinition {
  /** Its file's place in the order of loading, and its own place among all lines. */
  fileOrder: number;
  order: number;
}

/** `${NAME}`, `${NAME:-word}`, or a `$NAME` followed by nothing that some version takes for part of it. */
const PLAIN_REFERENCE = /\$\{([A-Za-z_]\w*)(?::-([\w./:@-]+))?\}|\$([A-Za-z_]\w*)(?![\w.$}-]|:-)/g;
/** A `$` that some version would take for the start of a reference or a command. */
const EXPANDABLE_DOLLAR = /(?<!\\)\$[\w{(.]/;

export function readLines({ loader, major }: OldCall, text: string): OldDefinition[] {
  return loader.readLines?.(text, major) ?? dotenvLines(text);
}

/** `isSpecial` picks the values that a loader does not read as dotenv does. */
export function dotenvLines(text: string, isSpecial?: (value: string, written: string) => boolean): OldDefinition[] {
  return parseEnvText("", text).variables.map((variable) => {
    const written = writtenValue(text, variable);
    const value = readValue(written);
    return {
      key: variable.key,
      value: isSpecial?.(value, written) ? UNSURE : value,
      isSingleQuoted: variable.quote === "'",
    };
  });
}

/** The value of every key that the files or `-v` define. */
export function oldValues(
  call: OldCall,
  files: (OldFile & { lines: OldDefinition[] })[],
  shell: Record<string, string>,
): Map<string, OldValue> {
  const definitions = new Map<string, OrderedDefinition[]>();
  /** A key that is missing here keeps the shell's value. */
  const winners = new Map<string, OrderedDefinition>();
  let order = 0;
  for (const [fileOrder, { lines, overrides }] of files.entries()) {
    for (const line of lines) {
      const definition = { ...line, fileOrder, order: order++ };
      remember(definitions, line.key, () => []).push(definition);
      const winner = winners.get(line.key);
      const isUnclaimed = winner ? winner.fileOrder === fileOrder : !Object.hasOwn(shell, line.key);
      if (overrides || isUnclaimed) winners.set(line.key, definition);
    }
  }
  const isRepeated = (key: string): boolean => (definitions.get(key)?.length ?? 0) > 1;
  const rules = call.loader.expansion?.(call.major) ?? {};
  const values = new Map<string, OldValue>();

  const referenced = (name: string, from: OrderedDefinition): OldValue | undefined => {
    const target = winners.get(name);
    const value = target ? target.value : Object.hasOwn(shell, name) ? shell[name] : undefined;
    // Some versions skip an empty value and take a weaker one.
    if (value === UNSURE || (value === "" && (target ? isRepeated(name) : definitions.has(name)))) return UNSURE;
    if (!target || value === undefined) return value && unlessReexpanded(value);
    const isEarlier = target.order < from.order;
    if (value.includes("$")) {
      const isOutOfTurn = rules.expandsShellKeysFirst && Object.hasOwn(shell, from.key);
      const isReady = isEarlier && !isOutOfTurn && !isRepeated(name) && !isRepeated(from.key);
      return isReady ? unlessReexpanded(values.get(name) ?? UNSURE) : UNSURE;
    }
    const isLoaded =
      rules.sees === "earlierLines"
        ? isEarlier && !isRepeated(name)
        : isEarlier || rules.sees === "allFiles" || target.fileOrder === from.fileOrder;
    return isLoaded ? unlessReexpanded(value) : UNSURE;
  };

  const expanded = (definition: OrderedDefinition): OldValue => {
    const { key, value, isSingleQuoted } = definition;
    if (value === UNSURE || !value.includes("$")) return value;
    if (rules.keepsSingleQuoted && isSingleQuoted) return value.includes("\\") ? UNSURE : value;
    // Some versions expand a value again for each later file that defines its key.
    if (!EXPANDABLE_DOLLAR.test(value))
      return value.includes("\\") && isRepeated(key) ? UNSURE : value.replaceAll("\\$", "$");
    if (value.includes("\\") || value.replace(PLAIN_REFERENCE, "").includes("$")) return UNSURE;
    let isSure = true;
    const result = value.replace(PLAIN_REFERENCE, (_, braced, word = "", bare) => {
      const part = referenced(braced ?? bare, definition);
      if (part === UNSURE) isSure = false;
      return (part !== UNSURE && part) || word;
    });
    return isSure ? result : UNSURE;
  };

  for (const key of definitions.keys()) {
    const value = winners.has(key) ? undefined : shell[key];
    if (value !== undefined) values.set(key, call.expand && value.includes("$") ? UNSURE : value);
  }
  for (const winner of [...winners.values()].sort((one, other) => one.order - other.order)) {
    values.set(winner.key, call.expand ? expanded(winner) : winner.value);
  }
  if (rules.skipsEmptyValues && call.expand) {
    for (const [key, value] of values) {
      const losers = definitions.get(key)?.filter((other) => other !== winners.get(key));
      if (value === "" && losers?.some((other) => other.value)) values.set(key, UNSURE);
    }
  }
  if (rules.expandsShell && call.expand) {
    for (const [key, value] of Object.entries(shell))
      if (value.includes("$") && !winners.has(key)) values.set(key, UNSURE);
  }
  for (const [key, value] of Object.entries(variablesOf(call))) values.set(key, value);
  return values;
}

/** The tools expand a substituted value again, each in its own way. */
function unlessReexpanded(value: OldValue): OldValue {
  return value === UNSURE || /[$\\]/.test(value) ? UNSURE : value;
}
