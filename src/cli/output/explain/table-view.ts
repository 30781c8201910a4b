// `explain --workspace` and `explain --mode a,b`: a grid of keys by packages or modes, or the places of one key.

import { abridged } from "../../../core/support/abridge";
import { countsOf } from "../../../core/support/groups";
import { remember } from "../../../core/support/memo";
import { MASK, printable } from "../../../core/support/printable";
import type { Column, KeyCell, KeyTable } from "../../../toolkit/check/key-table";
import { paint, table, wrapped } from "../layout";
import { counted, shortPlace } from "../stdout";
import { drawGrid, UNIQUE, UNKNOWN } from "./grid";

const VALUE_LEGEND = `a, b set, and equal letters in a row are equal values    ${UNIQUE} a value of its own`;
const STATE_LEGEND = "^ overrides a weaker file    - withheld    ! missing    . not set";

interface Cell extends KeyCell {
  /** Equal values of one key have the same number, from 0. A value that only this column has gets none. */
  equalValues?: number;
}

export class TableView {
  readonly #columns: Column[];
  readonly #keys: Map<string, Map<Column, Cell>>;

  constructor(
    { columns, keys }: KeyTable,
    /** The one mode of a table of packages. Undefined for a table of modes. */
    private readonly mode: string | undefined,
    private readonly reveal: boolean,
  ) {
    this.#columns = columns;
    this.#keys = new Map([...keys].map(([key, cells]) => [key, withEqualValues(cells)]));
  }

  toJson(only?: string): object {
    const rows = [...this.#keys].filter(([key]) => key === (only ?? key));
    if (this.mode === undefined) {
      const keys = rows.map(([key, cells]) => ({
        key,
        modes: [...cells].map(([{ name }, { value: _, ...cell }]) => ({ mode: name, ...cell })),
      }));
      return { modes: this.#columns.map(({ name }) => name), keys };
    }
    const packageOf = ({ name, evaluation }: Column): object => ({ name, directory: evaluation.settings.cwd });
    const keys = rows.map(([key, cells]) => ({
      key,
      packages: [...cells].map(([column, { value, ...cell }]) => ({
        ...packageOf(column),
        ...cell,
        value: this.reveal || value === undefined ? value : MASK,
      })),
    }));
    return { mode: this.mode, packages: this.#columns.map(packageOf), keys };
  }

  grid(width: number): string[] {
    const { mode } = this;
    const columns = new Map(this.#columns.map((one) => [one, printable(one.name)]));
    const rows = new Map(
      [...this.#keys].map(([key, cells]) => [key, new Map([...cells].map(([one, cell]) => [one, symbolOf(cell)]))]),
    );
    const counts = `${counted(rows.size, "key")} in ${counted(columns.size, mode ? "package" : "mode")}`;
    const heading = mode ? `mode ${paint("bold", printable(mode))}, ${counts}` : counts;
    if (!rows.size) return [heading];
    const hasUnknown = [...rows.values()].some((symbols) => [...symbols.values()].join().includes(UNKNOWN));
    const legend = [
      VALUE_LEGEND,
      STATE_LEGEND,
      ...(mode ? [] : ["< inherited from a file that is not the mode's own, such as .env"]),
      ...(hasUnknown ? [`${UNKNOWN} not decrypted, so it may equal another value`] : []),
    ].map((line) => paint("dim", line));
    return [heading, "", ...drawGrid(columns, rows, width), "", ...legend, ...(this.reveal ? this.#values() : [])];
  }

  details(key: string, width: number): string[] {
    const cells = this.#keys.get(key) ?? new Map<Column, Cell>();
    const root = this.#columns[0]?.evaluation.settings.cwd;
    const rows = [...cells].map(([{ name }, cell]) => [
      printable(name),
      cell.state,
      cell.file ? shortPlace(cell, root) : paint("cyan", "the shell"),
      cell.value === undefined ? "" : this.reveal ? printable(cell.value) : paint("dim", describeValue(cell)),
    ]);
    const others = this.#columns.filter((one) => !cells.has(one)).map(({ name }) => printable(name));
    return [
      paint("bold", key) + (this.mode ? ` in the mode ${printable(this.mode)}` : ""),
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

function withEqualValues(cells: Map<Column, KeyCell>): Map<Column, Cell> {
  const counts = countsOf([...cells.values()].map(({ value }) => value));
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

const STATE_SIGNS: Record<Cell["state"], string> = {
  set: "",
  overridden: "^",
  inherited: "<",
  withheld: "-",
  missing: "!",
};

function symbolOf({ state, value, equalValues, undecrypted }: Cell): string {
  if (value === undefined) return STATE_SIGNS[state];
  if (equalValues !== undefined) return letterOf(equalValues) + STATE_SIGNS[state];
  return (undecrypted ? UNKNOWN : UNIQUE) + STATE_SIGNS[state];
}

function describeValue({ equalValues, undecrypted }: Cell): string {
  if (equalValues !== undefined) return `value ${letterOf(equalValues)}`;
  return undecrypted ? "not decrypted" : "a value of its own";
}
