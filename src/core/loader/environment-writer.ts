import { exportedVariables } from "../inherited/exported-variables";
import { beforeWrite, shellBefore, type Writes, writesOfAll } from "../inherited/own-writes";
import { type Shell, shellOf, type Variables } from "../inherited/shell";
import type { Evaluation } from "../resolve/evaluate";

function assign(target: Variables, key: string, value: string | undefined): void {
  if (value === undefined) delete target[key];
  else target[key] = value;
}

/** What one load has written to the environment, so that it can replace or undo just that. */
export class EnvironmentWriter {
  #target: Variables = {};
  #writes: Writes = new Map();

  /** The shell of the next load by this writer, which must not see the values of the last. */
  shell(target: Variables = process.env): Shell {
    return target === this.#target ? shellBefore(target, this.#writes) : shellOf(target);
  }

  /** Takes over what other loaders wrote, where it is what this one would have written. */
  adopt(values: Variables, target: Variables = process.env): void {
    this.#target = target;
    for (const [key, write] of writesOfAll(target))
      if (key in values && write.value === values[key]) this.#writes.set(key, write);
  }

  /** Replaces the earlier writes. `values` are for a caller that leaves some of the evaluation's out. */
  apply(evaluation: Evaluation, values = exportedVariables(evaluation)): void {
    const { processEnv: target = process.env } = evaluation.settings;
    this.undo();
    this.#target = target;
    if (target === process.env) evaluation.inherited.removeCopies(target, values);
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
  }
}
