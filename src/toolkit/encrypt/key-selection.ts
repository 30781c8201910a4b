// `only`, `except` and `--plain`: which keys are encrypted or decrypted.
import { checkList } from "../../core/edit/input";
import { printable } from "../../core/support/printable";
import type { DecryptOptions } from "./options";
import type { Target } from "./targets";

export function keySelector({ only, except = [] }: DecryptOptions): (key: string) => boolean {
  const [isWanted, isUnwanted] = [keyMatcher("only", only ?? ["*"]), keyMatcher("except", except)];
  return (key) => isWanted(key) && !isUnwanted(key);
}

/** `name` is that of the option which gave the list. */
export function keyMatcher(name: string, list: readonly string[]): (key: string) => boolean {
  const patterns = checkList(name, list).map(
    (item) => new RegExp(`^${item.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*")}$`),
  );
  return (key) => patterns.some((pattern) => pattern.test(key));
}

/** A slip in a name would otherwise leave a value as it is without a word. */
export function notesOnUnmatched(only: readonly string[] | undefined, targets: Target[]): string[] {
  const keys = targets.flatMap(({ envText }) => [...envText.definitions.keys()]);
  const unmatched = (only ?? []).filter((pattern) => !keys.some(keySelector({ only: [pattern] })));
  return unmatched.map((pattern) => `No key matches ${printable(pattern)}. Check its spelling.`);
}
