// `explain --workspace`: a grid of keys by packages, or the packages of one key.

import { abridged } from "../../../core/support/abridge";
import { remember } from "../../../core/support/memo";
import { MASK, printable } from "../../../core/support/printable";
import type { Package } from "../../../integrations/workspace/package";
import type { KeyInPackage, WorkspaceKeys } from "../../../toolkit/check/workspace-keys";
import { paint, table, wrapped } from "../layout";
import { counted, shortPlace } from "../stdout";
import { drawGrid, UNIQUE } from "./grid";

const LEGEND = [
  "a, b set, and equal letters in a row are equal values    * a value of its own",
  "^ overrides a weaker file    - withheld    ! missing    . not set",
];

interface Cell extends KeyInPackage {
  /** Equal values of one key have the same number, from 0. A value that only this package has gets none. */
  equalValues?: number;
}

export class WorkspaceView {
  readonly #packages: Package[];
  readonly #keys: Map<string, Map<Package, Cell>>;

  constructor(
    { packages, keys }: WorkspaceKeys,
    private readonly mode: string,
    private readonly reveal: boolean,
  ) {
    this.#packages = packages;
    this.#keys = new Map([...keys].map(([key, cells]) => [key, withEqualValues(cells)]));
  }

  toJson(only?: string): object {
    const keys = [...this.#keys]
      .filter(([key]) => key === (only ?? key))
      .map(([key, cells]) => ({
        key,
        packages: [...cells].map(([{ name, directory }, { value, ...cell }]) => ({
          name,
          directory,
          ...cell,
          value: this.reveal || value === undefined ? value : MASK,
        })),
      }));
    return { mode: this.mode, packages: this.#packages.map(({ name, directory }) => ({ name, directory })), keys };
  }

  grid(width: number): string[] {
    const columns = new Map(this.#packages.map((one) => [one, printable(one.name)]));
    const rows = new Map(
      [...this.#keys].map(([key, cells]) => [key, new Map([...cells].map(([one, cell]) => [one, symbolOf(cell)]))]),
    );
    const counts = `${counted(rows.size, "key")} in ${counted(columns.size, "package")}`;
    const heading = `mode ${paint("bold", printable(this.mode))}, ${counts}`;
    if (!rows.size) return [heading];
    const legend = LEGEND.map((line) => paint("dim", line));
    return [heading, "", ...drawGrid(columns, rows, width), "", ...legend, ...(this.reveal ? this.#values() : [])];
  }

  details(key: string, width: number): string[] {
    const cells = this.#keys.get(key) ?? new Map<Package, Cell>();
    const rows = [...cells].map(([{ name }, cell]) => [
      printable(name),
      cell.state,
      cell.file ? shortPlace(cell, this.#packages[0]?.directory) : paint("cyan", "the shell"),
      cell.value === undefined ? "" : this.reveal ? printable(cell.value) : paint("dim", describeValue(cell)),
    ]);
    const others = this.#packages.filter((one) => !cells.has(one)).map(({ name }) => printable(name));
    return [
      `${paint("bold", key)} in the mode ${printable(this.mode)}`,
      ...table(rows, "  "),
      ...(others.length ? wrapped(abridged(others, 50), "  not set in ", width) : []),
    ];
  }

  /** What the letters and stars of the grid stand for. */
  #values(): string[] {
    const rows = [...this.#keys].flatMap(([key, cells]) => {
      const owners = new Map<string, string>();
      for (const [{ name }, { value, equalValues }] of cells)
        if (value !== undefined) owners.set(value, equalValues === undefined ? printable(name) : letterOf(equalValues));
      return [...owners].map(([value, owner]) => [key, owner, printable(value)]);
    });
    return ["", ...table(rows)];
  }
}

function withEqualValues(cells: Map<Package, KeyInPackage>): Map<Package, Cell> {
  const counts = new Map<string | undefined, number>();
  for (const { value } of cells.values()) counts.set(value, (counts.get(value) ?? 0) + 1);
  const numbers = new Map<string, number>();
  return new Map(
    [...cells].map(([one, cell]) => {
      const { value } = cell;
      if (value === undefined || counts.get(value) === 1) return [one, cell];
      return [one, { ...cell, equalValues: remember(numbers, value, () => numbers.size) }];
    }),
  );
}

/** a to z, then aa, ab and so on. */
function letterOf(number: number): string {
  return (number < 26 ? "" : letterOf(Math.floor(number / 26) - 1)) + String.fromCharCode(97 + (number % 26));
}

function symbolOf({ state, equalValues }: Cell): string {
  if (state === "withheld") return "-";
  if (state === "missing") return "!";
  return (equalValues === undefined ? UNIQUE : letterOf(equalValues)) + (state === "overridden" ? "^" : "");
}

function describeValue({ equalValues }: Cell): string {
  return equalValues === undefined ? "a value of its own" : `value ${letterOf(equalValues)}`;
}
