// What a program without a mode of its own would do with production's values.
import { FILE_UTILITIES } from "../tools/small-tools";
import type { ProgramCall } from "./programs";

export type ProgramKind = "tests" | "database" | "ownCode" | "harmless" | "unknown";

const TEST_RUNNERS =
  "mocha _mocha playwright cypress jasmine karma tap tape uvu qunit wdio nightwatch testcafe cucumber-js codeceptjs detox web-test-runner wtr test-storybook newman k6 pytest start-server-and-test start-test server-test".split(
    " ",
  );
const DATABASE_TOOLS =
  "prisma knex drizzle-kit typeorm typeorm-ts-node-commonjs typeorm-ts-node-esm sequelize sequelize-cli mikro-orm kysely node-pg-migrate graphile-migrate db-migrate migrate-mongo dbmate supabase psql mysql mongosh redis-cli sqlite3".split(
    " ",
  );
const INTERPRETERS = "sh bash zsh deno python python3 ruby php make jiti esno babel-node zx".split(" ");
const SHELL_BUILT_INS = "export set exit sleep wait test [ touch cat ls printf fi done }".split(" ");
/** What these start is judged by itself, so what is left is a command of their own, such as `publish`. */
const PACKAGE_MANAGERS = ["npm", "pnpm", "yarn"];

/** What the name of a script or of a subcommand says of its job. */
const NAMED_TESTS = /^(?:test|e2e)\b/;
const NAMED_DATABASE = /^(?:db|seed|migrate|migrations?)\b/;
const NAMED_CHECK = /^(?:lint|format|type-?check|check-types)\b/;

export function kindOf({ program, words, tool, scripts }: ProgramCall): ProgramKind {
  const [written = "", subcommand = ""] = words;
  const isScriptFile = /[\\/]/.test(written) && !written.includes("node_modules");
  const isOwnCode = tool ? tool.runsSource : INTERPRETERS.includes(program) || isScriptFile;
  // These fetch a browser, or write a client from the schema.
  if (!isOwnCode && (subcommand === "install" || subcommand === "generate")) return "harmless";
  if (TEST_RUNNERS.includes(program) || (isOwnCode && words.includes("--test"))) return "tests";
  if (DATABASE_TOOLS.includes(program)) return "database";
  if ([FILE_UTILITIES, SHELL_BUILT_INS, PACKAGE_MANAGERS].some((list) => list.includes(program))) return "harmless";

  // A tool that we know is judged by its own words alone, as in `ng e2e` and `astro db push`.
  const subcommands = isOwnCode ? [] : words.slice(1, 3).filter((word) => /^[\w:]+$/.test(word));
  const names = tool && !isOwnCode ? subcommands : [...subcommands, ...scripts];
  if (names.some((name) => NAMED_TESTS.test(name))) return "tests";
  if (names.some((name) => NAMED_DATABASE.test(name))) return "database";
  if (NAMED_CHECK.test(scripts.at(-1) ?? "")) return "harmless";
  if (isOwnCode || (tool && subcommand === "start")) return "ownCode";
  return tool ? "harmless" : "unknown";
}
