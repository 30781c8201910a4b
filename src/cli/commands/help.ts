import { didYouMean } from "../../core/support/suggest";
import { type Flags, flagName, usageError } from "../arguments/arguments";
import { RESOLVER_FLAGS } from "../arguments/resolver-flags";
import type { Command, CommandTable } from "../command";
import { HELP_GROUPS } from "../help-groups";
import { paint, table, wrapped } from "../output/layout";
import { print } from "../output/stdout";

const WIDTH = 80;

/** It is given the table, as importing the table that lists it would be a circle. */
export const helpFor = (commands: CommandTable): Command => ({
  summary: "show a command's flags and examples",
  usage: "[COMMAND | options]",
  operands: [0, 1],
  flags: {},
  examples: ["envtree help set", "envtree help options"],

  async run({ operands: [name] }) {
    if (name === undefined) return print(await overview(commands));
    if (name === "options")
      return print([paint("bold", "Flags that every command accepts"), ...flagLines(RESOLVER_FLAGS)]);
    const load = Object.hasOwn(commands, name) && commands[name];
    if (!load) throw usageError(`there is no command ${name}.${didYouMean(name, Object.keys(commands))}`);
    const { usage, summary, examples, flags } = (await load()).command;
    const wanted = HELP_GROUPS.flatMap((group) => group.commands[name] ?? []);
    const shared = Object.entries(RESOLVER_FLAGS).filter(([flag]) => wanted.includes(flag) && !(flag in flags));
    return print([
      `envtree ${name} ${usage}`.trimEnd(),
      `  ${summary}`,
      ...part(
        "Examples",
        examples.map((example) => `  ${example}`),
      ),
      ...part("Flags", flagLines(flags)),
      ...part("Shared flags", flagLines(Object.fromEntries(shared))),
      "",
      "envtree help options lists the flags that every command accepts.",
    ]);
  },
});

async function overview(commands: CommandTable): Promise<string[]> {
  const width = Math.max(...Object.keys(commands).map((name) => name.length));
  const line = async (name: string): Promise<string> =>
    `  ${name.padEnd(width)}  ${(await commands[name]?.())?.command.summary}`;
  const groups = HELP_GROUPS.map(async (group) =>
    part(group.title, await Promise.all(Object.keys(group.commands).map(line))),
  );
  return [
    "envtree [flags] [--] COMMAND [ARGUMENT...]",
    "  gives every package of a monorepo the right environment, and says why",
    ...part("Examples", ["  envtree node app.js", "  envtree explain DATABASE_URL", "  envtree init"]),
    ...(await Promise.all(groups)).flat(),
    "",
    "You need only the core commands. No other has to be run or set up first.",
    "envtree COMMAND --help lists its flags. envtree --version prints the version.",
    "To run a program that has one of these names, put -- before it.",
  ];
}

function part(title: string, lines: string[]): string[] {
  return lines.length ? ["", paint("bold", title), ...lines] : [];
}

/** A text that does not fit goes on in its own column. */
function flagLines(flags: Flags): string[] {
  const rows = Object.entries(flags).map(([name, { short, value, help }]) => ({
    name: `${short ? `-${short}, ` : ""}${flagName(name)}${value ? ` ${value}` : ""}`,
    help,
  }));
  const room = WIDTH - 4 - Math.max(0, ...rows.map(({ name }) => name.length));
  return table(
    rows.flatMap(({ name, help }) => wrapped(help, "", room).map((text, index) => [index ? "" : name, text])),
    "  ",
  );
}
