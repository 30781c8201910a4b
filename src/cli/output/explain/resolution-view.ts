import type { Disk } from "../../../core/resolve/disk";
import type { Evaluation, Resolution } from "../../../core/resolve/evaluate";
import type { Definition, Explanation } from "../../../core/resolve/explain";
import { isEncrypted, isPublicKeyName } from "../../../core/secrets/encryption/format";
import { keyMasker } from "../../../core/secrets/masking";
import type { Place } from "../../../core/support/errors";
import { MASK, printable } from "../../../core/support/printable";
import { paint, table } from "../layout";
import { counted, shortPlace } from "../stdout";
import { drawWalk } from "./walk-tree";

interface ShownKey extends Explanation {
  encrypted?: true;
}

/** A resolution as people may see it. Paths count from the top of the tree. */
export class ResolutionView {
  private readonly disk: Disk;
  private readonly resolution: Resolution;
  private readonly evaluation: Evaluation;
  private readonly shownKey: (key: string) => string;

  constructor(
    evaluation: Evaluation,
    private readonly reveal = false,
  ) {
    this.evaluation = evaluation;
    this.resolution = evaluation.resolution;
    this.disk = evaluation.settings.disk;
    this.shownKey = keyMasker(evaluation.loaded);
  }

  explain(key: string): ShownKey | undefined {
    const { file, variable } = this.evaluation.strongest.get(key) ?? {};
    const explanation: ShownKey | undefined = this.resolution.explain(key);
    if (explanation && file && variable && isEncrypted(file.text, variable)) explanation.encrypted = true;
    if (this.reveal || !explanation) return explanation;
    const mask = (definition: Definition): Definition => ({ ...definition, raw: MASK });
    return {
      ...explanation,
      key: this.shownKey(key),
      value: MASK,
      definition: mask(explanation.definition),
      shadowed: explanation.shadowed.map(mask),
      references: explanation.references.map(({ name, braced, definition }) => ({
        // What follows a bare $ and names nothing may be the tail of a password.
        name: braced || definition ? name : MASK,
        braced,
        definition: definition && mask(definition),
        value: definition && MASK,
      })),
    };
  }

  toJson(): object {
    const { mode, strategy, walk, winner = null, files, candidates, diagnostics } = this.resolution;
    const withheld = this.evaluation.scope && this.#withheld();
    return { mode, strategy, walk, winner, files, candidates, keys: this.#all(), withheld, diagnostics };
  }

  overview(): string[] {
    const { mode, strategy } = this.resolution;
    const rows = this.#all().map(({ key, value, definition, shadowed, setAside, encrypted }) => [
      key,
      this.#place(definition) + (encrypted ? paint("dim", " encrypted") : ""),
      this.reveal ? printable(value) : paint("dim", shadowed.length ? `shadows ${shadowed.length}` : ""),
      paint("dim", setAside ? "outer value set aside" : ""),
    ]);
    const withheld = this.#withheld().map(({ key, ...place }) => [key, this.#place(place)]);
    const heading = `${counted(withheld.length, "key")} withheld: not in the package's example`;
    return [
      `mode ${paint("bold", printable(mode))}, strategy ${paint("bold", strategy)}`,
      "",
      ...drawWalk(this.resolution, this.disk),
      "",
      paint("bold", counted(rows.length, "key")),
      ...table(rows, "  "),
      ...(withheld.length ? ["", paint("bold", heading), ...table(withheld, "  ")] : []),
    ];
  }

  details({ key, value, definition, shadowed, references, setAside, encrypted }: ShownKey): string[] {
    const shown = (text = ""): string => (this.reveal ? printable(text) : "");
    const rows = [
      [
        paint("green", "✔ set by"),
        this.#place(definition) + (encrypted ? paint("dim", " encrypted") : ""),
        shown(definition.raw),
      ],
      ...shadowed.map((weaker) => [paint("dim", "· shadows"), this.#place(weaker), shown(weaker.raw)]),
      ...(setAside ? [[paint("dim", "· set aside"), "the value that an outer run took from its files"]] : []),
    ];
    const parts = references.map((reference) => [
      reference.name,
      reference.definition ? this.#place(reference.definition) : paint("yellow", "not set"),
      shown(reference.value),
    ]);
    return [
      `${paint("bold", key)}=${printable(value)}`,
      ...table(rows, "  "),
      ...(parts.length ? ["", paint("bold", "built from"), ...table(parts, "  ")] : []),
    ];
  }

  #all(): ShownKey[] {
    return Object.keys(this.resolution.env).flatMap((key) => this.explain(key) ?? []);
  }

  #withheld(): (Place & { key: string })[] {
    return [...this.evaluation.withheld.values()]
      .filter(({ key }) => !isPublicKeyName(key))
      .map(({ key, file, variable }) => ({ key: this.shownKey(key), file: file?.path, line: variable?.line }));
  }

  #place(definition: Place): string {
    if (!definition.file) return paint("cyan", "the shell");
    const { candidates, walk } = this.resolution;
    const here = candidates.find(({ path }) => path === definition.file)?.standsInFor;
    return (
      shortPlace({ ...definition, file: here ?? definition.file }, walk.directories.at(-1)) +
      (here ? " (main checkout)" : "")
    );
  }
}
