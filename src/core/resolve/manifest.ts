import { isRecord } from "../support/values";

/** A package.json. It is parsed only when its fields are asked for. */
export class Manifest {
  #fields: Record<string, unknown> | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  /** Undefined if it is not valid JSON. */
  get fields(): Record<string, unknown> | undefined {
    try {
      const fields: unknown = this.#fields ?? JSON.parse(this.text.trimStart());
      this.#fields = isRecord(fields) ? fields : {};
      return this.#fields;
    } catch {
      return undefined;
    }
  }
}
