// envtree resolves references in any order, but a shell and dotenv-expand go line by line. For their sake, a line that
// refers to a key never changes places with a line that sets it.
import { remember } from "../../support/memo";
import { firstIndex } from "../comments";

interface KeyLine {
  key: string;
  references: ReadonlySet<string>;
}

interface Node<Line> {
  line: Line;
  /** Its place in the wanted order. */
  rank: number;
  /** How many lines that must come before it are not placed yet. */
  waitsFor: number;
  followers: Node<Line>[];
  isPlaced: boolean;
}

/** Wider than our own syntax: dotenv-expand also expands in single quotes, and a shell reads `${#A}` and `${A%/}`. */
export function possibleReferences(written: string): string[] {
  return [...written.matchAll(/\$\{?[#!]?(\w+)([\w.]*)/g)].flatMap(([, word = "", rest]) => [word, word + rest]);
}

/**
 * The lines in the `wanted` order, except that each waits for those that must precede it, as in `original`.
 * With `groupOf`, the lines of the current group go first for as long as any is ready.
 */
export function inDependencyOrder<Line extends KeyLine>(
  original: Line[],
  wanted: Line[],
  groupOf: (key: string) => string = () => "",
): Line[] {
  const nodes = new Map(
    wanted.map((line, rank): [Line, Node<Line>] => [line, { line, rank, waitsFor: 0, followers: [], isPlaced: false }]),
  );
  link(original.flatMap((line) => nodes.get(line) ?? []));

  // Both lists have the lowest rank last.
  const ready: Node<Line>[] = [];
  const readyByGroup = new Map<string, Node<Line>[]>();
  const readyIn = ({ line }: Node<Line>): Node<Line>[] => remember(readyByGroup, groupOf(line.key), () => []);
  const release = (node: Node<Line>): void => {
    for (const list of [ready, readyIn(node)])
      list.splice(
        firstIndex(list, ({ rank }) => rank < node.rank),
        0,
        node,
      );
  };
  const takeFrom = (list: Node<Line>[]): Node<Line> | undefined => {
    while (list.at(-1)?.isPlaced) list.pop();
    return list.pop();
  };
  for (const node of [...nodes.values()].reverse()) if (!node.waitsFor) release(node);

  const ordered: Line[] = [];
  for (let node = takeFrom(ready); node; node = takeFrom(readyIn(node)) ?? takeFrom(ready)) {
    node.isPlaced = true;
    ordered.push(node.line);
    for (const follower of node.followers) if (!--follower.waitsFor) release(follower);
  }
  return ordered;
}

/** A line follows the last one of its own key and of each key that it refers to, and those that referred to its key. */
function link<Line extends KeyLine>(nodes: Node<Line>[]): void {
  const definitions = new Map<string, Node<Line>>();
  const uses = new Map<string, Node<Line>[]>();
  for (const node of nodes) {
    const { key, references } = node.line;
    const defined = [key, ...references].flatMap((name) => definitions.get(name) ?? []);
    for (const earlier of [...defined, ...(uses.get(key)?.splice(0) ?? [])]) {
      earlier.followers.push(node);
      node.waitsFor++;
    }
    definitions.set(key, node);
    for (const name of references) remember(uses, name, () => []).push(node);
  }
}
