// The lines of a file that belong to one key: its comments and its assignments, commented out or not.
import { continuationLines, isPlainComment } from "../../core/edit/comments";
import { EnvText } from "../../core/edit/env-text";
import type { Disk } from "../../core/resolve/disk";
import { commentedKey, readsAsSentence } from "../../core/syntax/commented-keys";
import type { Entry } from "../../core/syntax/tokenizer";

/** One or more assignments of a key, commented out or not, with nothing but comments between them. */
export interface KeyBlock {
  key: string;
  /** Where its first comment starts. */
  start: number;
  end: number;
  isActive: boolean;
  /** The comment lines above and between the assignments. No line of a commented-out value is among them. */
  prose: Entry[];
}

export function keyBlocksIn(source: EnvText): KeyBlock[] {
  const blocks: KeyBlock[] = [];
  const valueLines = continuationLines(source);
  let prose: Entry[] = [];
  for (const entry of source.entries) {
    const last = blocks.at(-1);
    const isComment = isPlainComment(source, entry);
    const key = entry.kind === "variable" ? entry.key : isComment && commentedKey(source.content(entry));
    if (last && valueLines.has(entry)) {
      last.end = entry.end;
    } else if (key) {
      const { start } = prose[0] ?? entry;
      const block = last?.key === key && last.end === start ? last : { key, start, end: 0, isActive: false, prose: [] };
      if (block !== last) blocks.push(block);
      block.end = entry.end;
      block.isActive ||= !isComment;
      for (const line of prose) block.prose.push(line);
      prose = [];
    } else if (isComment) {
      prose.push(entry);
    } else {
      prose = [];
    }
  }
  return blocks;
}

/** For each key, its last active block, else its last. */
export function blocksByKey(source: EnvText, blocks = keyBlocksIn(source)): Map<string, KeyBlock> {
  const byKey = new Map<string, KeyBlock>();
  for (const block of blocks) if (block.isActive || !byKey.get(block.key)?.isActive) byKey.set(block.key, block);
  return byKey;
}

/** The keys of a file, commented out or not. A pipe is not opened, and a file that cannot be read has none. */
export function keysInFile(file: string, disk: Disk): string[] {
  return [...blocksByKey(new EnvText(disk.text(file) ?? "")).keys()];
}

/** The keys that the target has, commented out or not. A copied sentence that starts like `# KEY=` does not count. */
export function presentIn(target: EnvText, source: EnvText): Map<string, KeyBlock> {
  const theirs = new Set(source.entries.map((entry) => source.content(entry).trim()));
  const switchedOff = new Set<string>();
  for (const entry of target.entries) {
    const line = target.content(entry).trim();
    const key = commentedKey(line);
    const variable = key && source.definitions.get(key);
    const isSentence = variable && theirs.has(line) && readsAsSentence(line);
    const isItsValue = variable && source.written(variable) && line.endsWith(`=${source.written(variable)}`);
    if (key && (!isSentence || isItsValue)) switchedOff.add(key);
  }
  return new Map([...blocksByKey(target)].filter(([key, { isActive }]) => isActive || switchedOff.has(key)));
}

export function commentLinesOf(source: EnvText): string[] {
  return source.entries.filter(({ kind }) => kind === "comment").map((entry) => source.content(entry).trim());
}
