import { populate } from "dotenv";
import { printWarning, say } from "../resolve/report";
import { accept, evaluate, type Run } from "../resolve/resolve";
import { type Settings, type Shell, shellOf } from "../resolve/settings";

type Variables = Record<string, string | undefined>;

/** What one loader has written to the environment, so that it can replace or undo just that. */
export class Applied {
  #target: Variables = {};
  #writes = new Map<string, { value: string; previous: string | undefined }>();

  /** The environment as it would be without these writes. A value that someone changed since is theirs. */
  shell(target: Variables = process.env): Shell {
    const present = shellOf(target);
    const writes = this.#writes;
    if (target !== this.#target) return present;
    return (key) => {
      const value = present(key);
      const write = writes.get(key);
      return write && write.value === value ? write.previous : value;
    };
  }

  apply(values: Record<string, string>, target: Variables = process.env): void {
    this.undo();
    this.#target = target;
    const present = shellOf(target);
    const changes: Record<string, string> = {};
    for (const key of Object.keys(values)) {
      const value = values[key] as string;
      const previous = present(key);
      if (value === previous) continue;
      changes[key] = value;
      this.#writes.set(key, { value, previous });
    }
    populate(target, changes, { override: true });
  }

  undo(): void {
    for (const [key, { value, previous }] of this.#writes) {
      if (this.#target[key] !== value) continue;
      if (previous === undefined) delete this.#target[key];
      else this.#target[key] = previous;
    }
    this.#writes = new Map();
  }
}

/** Resolves for use: warnings are printed unless someone takes them, and a failure throws. */
export function resolveAloud(settings: Settings, run = evaluate(settings)): Run {
  accept(run, settings.onWarning ?? printWarning);
  const { files } = run.resolution;
  if (!settings.quiet) say(`${run.strongest.size} variables from ${files.join(", ") || "no file"}`);
  return run;
}
