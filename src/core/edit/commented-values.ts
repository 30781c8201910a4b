import { commentedKey } from "../syntax/commented-keys";
import { countLineEnds, type Entry, tokenize } from "../syntax/tokenizer";
import { isPlainComment } from "./comments";
import type { EnvText } from "./env-text";

/** The second and later lines of commented-out values, which may look like keys or like prose. */
export function continuationLines(envText: EnvText): Set<Entry> {
  const found = new Set<Entry>();
  let run: Entry[] = [];
  const endRun = (): void => {
    const text = run.map((entry) => envText.content(entry).replace(/^\s*#+/, "")).join("\n");
    tokenize(text, (entry) => {
      if (entry.kind !== "variable" || !commentedKey(envText.content(run[entry.line - 1] as Entry))) return;
      const count = countLineEnds(text, entry.start, entry.valueEnd);
      for (const line of run.slice(entry.line, entry.line + count)) found.add(line);
    });
    run = [];
  };
  for (const entry of envText.entries) {
    if (isPlainComment(envText, entry)) run.push(entry);
    else if (run.length) endRun();
  }
  endRun();
  return found;
}
