// Type generators and linters read a framework's config as a production build would, but they build and serve nothing.

const SUBCOMMANDS = ["typegen", "sync", "check", "lint", "info", "routes", "reveal"];
const FRAMEWORKS = /[\\/]@?(?:next|astro|react-router)(?:\.m?js$|[\\/]|$)/;
const SVELTE_TOOLS = /[\\/]svelte-(?:kit|check|package|language-server)(?:\.js$|[\\/]|$)/;

/** Whether this process is such a tool, as in `next typegen` or `svelte-kit sync`. Any other may be a build. */
export function isInspectingTool(): boolean {
  const [, program = "", subcommand = ""] = process.argv;
  const at = program.lastIndexOf("node_modules");
  const installed = at === -1 ? "" : program.slice(at);
  return SVELTE_TOOLS.test(installed) || (FRAMEWORKS.test(installed) && SUBCOMMANDS.includes(subcommand));
}
