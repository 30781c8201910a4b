// Draws a walk as a tree, from the directory that ended it down to where it began.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import type { Resolution } from "../../../core/resolve/evaluate";
import type { Candidate } from "../../../core/resolve/rank";
import type { WalkEnd } from "../../../core/resolve/walk";
import { printable } from "../../../core/support/printable";
import { paint, table } from "../layout";
import { shortPath } from "../stdout";

const ENDINGS: Record<WalkEnd, string> = {
  depth: "depth is reached",
  rootDir: "rootDir",
  rootFiles: "it holds one of rootFiles",
  rootCallback: "rootCallback",
  repository: "the repository's root",
  workspace: "the workspace's root",
  defaultDepth: "4 levels, no repository",
  fileSystem: "the file system's root",
};

export function drawWalk(resolution: Resolution, disk: Disk): string[] {
  const { walk, candidates } = resolution;
  const top = walk.directories.length - 1;
  const rows: string[][] = [];
  const addFiles = (files: Candidate[], from: string, indent: string, isLast: boolean): void => {
    for (const [index, file] of files.entries()) {
      const branch = paint("dim", indent + (isLast && index === files.length - 1 ? "└─ " : "├─ "));
      const name = shortPath(file.standsInFor ?? file.path, from) + (file.standsInFor ? " (main checkout)" : "");
      const rank = String(file.priority ?? "").padStart(2);
      rows.push([
        branch + (file.loaded ? name : paint("dim", name)),
        paint("dim", rank),
        verdict(file, resolution, disk),
      ]);
    }
  };

  for (let depth = top; depth >= 0; depth--) {
    const directory = walk.directories[depth] as string;
    const branch = depth === top ? "" : paint("dim", `${"   ".repeat(top - depth - 1)}└─ `);
    const notes = [depth === 0 && "starts here", depth === top && `ends here: ${ENDINGS[walk.endedBy]}`].filter(
      Boolean,
    );
    const note = notes.length ? paint("cyan", `${depth ? "▲" : "◀"} the walk ${notes.join(", ")}`) : "";
    rows.push([branch + paint("bold", `${printable(path.basename(directory))}/`), "", note]);
    addFiles(
      candidates.filter((file) => file.depth === depth),
      directory,
      "   ".repeat(top - depth),
      depth === 0,
    );
  }
  const named = candidates.filter(({ kind }) => kind === "path");
  if (named.length) rows.push([""], [paint("bold", "named by path")]);
  addFiles(named, walk.directories[top] as string, "", true);
  return table(rows);
}

function verdict(file: Candidate, { winner, candidates }: Resolution, disk: Disk): string {
  const skipped = (reason: string): string => paint("dim", `· skipped: ${reason}`);
  switch (file.status) {
    case "loaded":
      if (file.path === winner) return paint("bold", paint("green", "✔ loaded, the winner"));
      return paint("green", file.kind === "defaults" ? "✔ loaded as defaults" : "✔ loaded");
    case "outranked": {
      if (winner && disk.isSameFile(winner, file.path)) return skipped("loaded under another name");
      const best = candidates.find(
        ({ kind, status }) => kind === file.kind && !["untrusted", "broken", "developmentOnly"].includes(status),
      );
      return skipped(best?.depth === file.depth ? "lower priority" : "a nearer file wins");
    }
    case "replaced":
      return skipped("path names the files");
    case "developmentOnly":
      return skipped("for development only, under deployedModes");
    case "duplicate":
      return skipped("loaded under another name");
    case "untrusted":
      return paint("yellow", "✘ skipped: another user's file");
    case "broken":
      return paint("yellow", "✘ skipped: a link to nothing");
    case "missing":
      return paint("red", "✘ not found");
    case "unreadable":
      return paint("red", "✘ cannot be read");
  }
}
