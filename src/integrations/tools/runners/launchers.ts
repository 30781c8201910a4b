/** How many words, such as `pnpm exec`, only find the program that follows, and so can be dropped or kept at will. */
export function launcherLength([first = "", second = ""]: string[], scripts: Record<string, string>): number {
  if (["pnpm exec", "npx -y", "npx --yes"].includes(`${first} ${second}`)) return 2;
  const runsScriptsToo = first === "pnpm" || first === "yarn";
  return Number(first === "npx" || first === "bunx" || (runsScriptsToo && !Object.hasOwn(scripts, second)));
}
