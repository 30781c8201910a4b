// A table that fits the terminal.
import { paint, type Style, terminalWidth } from "../layout";

export interface FittedColumn {
  title: string;
  cells: string[];
  styles?: Style[];
  /** How narrow it may be cut. Without this it is never cut. */
  narrowest?: number;
  /** A path keeps its end, and a key both of its ends. */
  keeps?: "end" | "ends";
  /** It is left out when there is no room even after cutting. The rightmost goes first. */
  isOptional?: boolean;
}

const GAP = "  ";

/** Empty columns are left out. Cells are plain text, and get their styles here. */
export function fittedTable(given: FittedColumn[]): string[] {
  const available = terminalWidth();
  let columns = given.filter(({ cells }) => cells.some(Boolean));
  const natural = ({ title, cells }: FittedColumn): number =>
    cells.reduce((most, cell) => Math.max(most, cell.length), title.length);
  const least = (column: FittedColumn): number =>
    Math.min(natural(column), column.narrowest ?? Number.POSITIVE_INFINITY);
  const total = (widths: number[]): number => widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);
  for (const column of columns.toReversed())
    if (column.isOptional && total(columns.map(least)) > available) columns = columns.filter((one) => one !== column);

  const [widths, most] = [columns.map(least), columns.map(natural)];
  // The room that is left goes round the columns that were cut.
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false;
    for (const [index, width] of widths.entries()) {
      if (total(widths) >= available || width >= (most[index] as number)) continue;
      widths[index] = width + 1;
      hasGrown = true;
    }
  }
  const line = (cellOf: (column: FittedColumn) => [text: string, style: Style | undefined]): string =>
    columns
      .map((column, index) => {
        const [whole, style] = cellOf(column);
        const width = widths[index] as number;
        const text = cut(whole, width, column.keeps);
        return (style ? paint(style, text) : text) + " ".repeat(width - text.length);
      })
      .join(GAP)
      .trimEnd();
  const rows = (columns[0]?.cells ?? []).map((_, row) =>
    line(({ cells, styles }) => [cells[row] ?? "", styles?.[row]]),
  );
  return rows.length ? [line(({ title }) => [title, "bold"]), ...rows] : [];
}

function cut(text: string, width: number, keeps: FittedColumn["keeps"]): string {
  if (text.length <= width) return text;
  const fromEnd = keeps === "end" ? width - 1 : keeps === "ends" ? Math.floor(width / 2) : 0;
  return `${text.slice(0, width - 1 - fromEnd)}…${text.slice(text.length - fromEnd)}`;
}
