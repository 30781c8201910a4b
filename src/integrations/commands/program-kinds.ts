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

export function kindOf({ program, words, tool, scripts }: ProgramCall): ProgramKind {
  const [written = "", subcommand] = words;
  // These fetch a browser, or write a client from the schema.
  if ((subcommand === "install" || subcommand === "generate") && !tool?.runsSource) return "harmless";
  if (TEST_RUNNERS.includes(program) || (tool?.runsSource && words.includes("--test"))) return "tests";
  if (DATABASE_TOOLS.includes(program)) return "database";
  const isScriptFile = /[\\/]/.test(written) && !written.includes("node_modules");
  const isOwnCode = tool?.runsSource || INTERPRETERS.includes(program) || (!tool && isScriptFile);
  if (!isOwnCode && (tool || FILE_UTILITIES.includes(program) || SHELL_BUILT_INS.includes(program))) return "harmless";
  if (scripts.some((name) => /^(?:test|e2e)\b/.test(name))) return "tests";
  return isOwnCode ? "ownCode" : "unknown";
}
