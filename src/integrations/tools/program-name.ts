/** A program's name without its directory, its version as in `vite@7`, or an ending such as `.cmd`. */
export function programName(word: string): string {
  return (word.split(/[\\/]/).at(-1) ?? "").replace(/(?<=.)@.*|\.(?:cmd|exe|bat|ps1)$/i, "");
}
