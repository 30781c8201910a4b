// Fits a grid of keys by packages or modes to a width.
import { abridged } from "../../../core/support/abridge";
import { groupBy } from "../../../core/support/groups";
import { remember } from "../../../core/support/memo";
import { conceal } from "../../../core/support/printable";
import { paint, wrapped } from "../layout";

/** For each key, the symbol of each package that it concerns. */
type Rows<Column> = Map<string, Map<Column, string>>;

interface Group {
  title: string;
  symbols: string[];
}

/** The label of a value that no other column has. */
export const UNIQUE = "*";
/** The label of a value that cannot be compared. */
export const UNKNOWN = "?";
const EMPTY = ".";
const GAP = 2;
/** A longer key has a line to itself. */
const WIDEST_KEY = 36;
const NAMES_LISTED = 50;
/** In a grid of more rows than this, keys whose rows are alike share one. */
const MOST_ROWS = 30;
const FEWEST_TO_SHARE = 6;

/**
 * Each package has a column under its name, if they all fit. Otherwise packages that get the same share a numbered
 * column, and the keys of a single package, which would keep it out of every group, are listed below the grid.
 */
export function drawGrid<Column>(names: Map<Column, string>, rows: Rows<Column>, width: number): string[] {
  const keys = [...rows.keys()];
  const symbolsOf = (column: Column, among: string[]): string[] =>
    among.map((key) => rows.get(key)?.get(column) ?? EMPTY);
  const rowOf = (key: string): string => [...names.keys()].map((column) => rows.get(key)?.get(column)).join();
  // Columns that are all alike compare nothing, and a list of the keys is far shorter.
  const [first = [], ...others] = [...names.keys()].map((column) => symbolsOf(column, keys));
  const mayDiffer = [UNIQUE, UNKNOWN].some((label) => first.join().includes(label));
  if (others.every((symbols) => symbols.join() === first.join() && !mayDiffer)) {
    const list = keys.map((key, row) => conceal(key) + first[row]?.replace(/^[a-z*]+/, "")).join(", ");
    const heading = `${abridged([...names.values()], NAMES_LISTED)} ${others.length ? "get the same" : "gets"}:`;
    return [...wrapped(heading, "", width), ...wrapped(list, "", width)];
  }
  if (names.size < width / GAP) {
    const { samples, labels, lists } = foldRows(keys, rowOf, width);
    const named = [...names].map(([column, title]) => ({ title, symbols: symbolsOf(column, samples) }));
    if (bandsOf(labels, named, width).length === 1) return [...drawBand(labels, named), ...lists];
  }

  const ofSeveral = keys.filter((key) => rows.get(key)?.size !== 1);
  const { samples: shared, labels, lists } = foldRows(ofSeveral, rowOf, width);
  const groups = new Map<string, Group & { members: string[] }>();
  for (const [column, name] of names) {
    const symbols = symbolsOf(column, shared);
    remember(groups, symbols.join(), () => ({ title: String(groups.size + 1), symbols, members: [] })).members.push(
      name,
    );
  }
  const titles = [...groups.values()].flatMap(({ title, members }) =>
    wrapped(abridged(members, NAMES_LISTED), `${title.padStart(3)}  `, width),
  );
  const bands = bandsOf(labels, [...groups.values()], width).flatMap((band) => ["", ...drawBand(labels, band)]);
  const single = listSingleKeys(names, rows, width);
  return [
    ...(shared.length ? [...titles, ...bands, ...lists] : []),
    ...(shared.length && single.length ? [""] : []),
    ...single,
  ];
}

/** Gives each row a key that it is drawn from and a label. `lists` name the keys of the rows that are shared. */
function foldRows(
  keys: string[],
  rowOf: (key: string) => string,
  width: number,
): { samples: string[]; labels: string[]; lists: string[] } {
  const alike = groupBy(keys.length > MOST_ROWS ? keys : [], rowOf);
  const sets = [...alike.values()].filter(({ length }) => length >= FEWEST_TO_SHARE);
  const folded = new Set(sets.flat());
  const others = keys.filter((key) => !folded.has(key));
  const lists = sets.flatMap((set, at) => wrapped(abridged(set.map(conceal), NAMES_LISTED), `[${at + 1}] `, width));
  return {
    samples: [...sets.flatMap((set) => set.slice(0, 1)), ...others],
    labels: [...sets.map((set, at) => `[${at + 1}] ${set.length} keys`), ...others],
    lists: lists.length ? ["", ...lists] : [],
  };
}

function listSingleKeys<Column>(names: Map<Column, string>, rows: Rows<Column>, width: number): string[] {
  const byColumn = new Map<Column, string[]>();
  for (const [key, cells] of rows)
    for (const [column, symbol] of cells.size === 1 ? cells : [])
      remember(byColumn, column, () => []).push(key + symbol.replace(UNIQUE, ""));
  const lines = [...byColumn].flatMap(([column, own]) => wrapped(own.join(", "), `  ${names.get(column)}: `, width));
  return lines.length ? [paint("bold", "In one package only"), ...lines] : [];
}

const keyWidth = (keys: string[]): number =>
  keys.reduce((widest, key) => Math.max(widest, Math.min(conceal(key).length, WIDEST_KEY)), 0);

const widthOf = ({ title, symbols }: Group): number =>
  symbols.reduce((widest, { length }) => Math.max(widest, length), title.length) + GAP;

/** As many columns as fit side by side, then the next ones. */
function bandsOf(keys: string[], groups: Group[], width: number): Group[][] {
  const bands: Group[][] = [];
  let room = 0;
  for (const group of groups) {
    if (widthOf(group) > room) {
      bands.push([]);
      room = width - keyWidth(keys);
    }
    bands.at(-1)?.push(group);
    room -= widthOf(group);
  }
  return bands;
}

function drawBand(keys: string[], groups: Group[]): string[] {
  const [first, widths] = [keyWidth(keys), groups.map(widthOf)];
  const line = (key: string, cells: string[]): string =>
    (key.padEnd(first + GAP) + cells.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join("")).trimEnd();
  const rows = keys.map(conceal).flatMap((key, row) => {
    const cells = groups.map(({ symbols }) => symbols[row] ?? EMPTY);
    return key.length > first ? [key, line("", cells)] : line(key, cells);
  });
  const titles = groups.map(({ title }) => title);
  return [paint("bold", line("", titles)), ...rows];
}
