import { beforeWrite, type Writes, writesOfAll } from "../inherited/own-writes";
import { replacedCopies } from "../inherited/tool-copies";
import type { Evaluation } from "../resolve/evaluate";
import { type Shell, shellOf } from "../resolve/options/settings";
import { exportedVariables } from "./exported-variables";

type Variables = Record<string, string | undefined>;

function shellWithout(writes: Writes, target: Variables): Shell {
  const present = shellOf(target);
  const shell: Shell = (key) => beforeWrite(writes, key, present(key));
  shell.keys = () => [...Object.keys(target), ...writes.keys()];
  return shell;
}

function assign(target: Variables, key: string, value: string | undefined): void {
  if (value === undefined) delete target[key];
  else target[key] = value;
}

/** The environment as it would be if no loader had run. */
export function unloadedShell(target: Variables = process.env): Shell {
  return shellWithout(writesOfAll(target), target);
}

/** What one loader has written to the environment, so that it can replace or undo just that. */
export class EnvironmentWriter {
  #target: Variables = {};
  #writes: Writes = new Map();
  /** The keys whose copies, made by another tool, these writes have replaced. */
  #replaced: string[] = [];

  /** The environment as it would be without these writes. */
  shell(target: Variables = process.env): Shell {
    return target === this.#target ? shellWithout(this.#writes, target) : shellOf(target);
  }

  /** Takes over what other loaders wrote, where it is what this one would have written. */
  adopt(values: Variables, target: Variables = process.env): void {
    this.#target = target;
    for (const [key, write] of writesOfAll(target))
      if (key in values && write.value === values[key]) this.#writes.set(key, write);
  }

  /** Replaces the earlier writes. `values` are for a caller that leaves some of the evaluation's out. */
  apply(evaluation: Evaluation, target: Variables = process.env, values = exportedVariables(evaluation)): void {
    this.undo();
    this.#target = target;
    // A copy is removed first, so that it does not come back as the shell's value when its line is edited.
    for (const [key, load] of (target === process.env && evaluation.copies) || []) {
      if (!(key in values)) continue;
      // Where the tool has the right value, it may go on following edits of that line.
      if (target[key] !== values[key]) load.release?.(key);
      delete target[key];
      replacedCopies().add(key);
      this.#replaced.push(key);
    }
    const present = shellOf(target);
    const ofAll = writesOfAll(target);
    for (const key of Object.keys(values)) {
      const value = values[key];
      const previous = present(key);
      if (value === previous) continue;
      assign(target, key, value);
      this.#writes.set(key, { value, previous });
      ofAll.set(key, { value, previous: beforeWrite(ofAll, key, previous) });
    }
  }

  undo(): void {
    for (const [key, { value, previous }] of this.#writes) {
      if (this.#target[key] !== value) continue;
      writesOfAll(this.#target).delete(key);
      assign(this.#target, key, previous);
    }
    this.#writes = new Map();
    for (const key of this.#replaced.splice(0)) replacedCopies().delete(key);
  }
}
