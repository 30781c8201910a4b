import type { Tool } from "./tool";

export const prisma: Tool = {
  name: "Prisma",
  packages: ["prisma"],
  programs: ["prisma"],
  compiler: { subcommand: "generate", inlinesNothing: true },
  commandFields: ["prisma.seed"],
  ownKeys: /^PRISMA_(?:HIDE|DISABLE|ENGINES|GENERATE|SKIP)_/,
  // These two may drop the database, and Prisma's docs keep them for development. No other command has a mode.
  modeOf: ([command, action = ""]) =>
    command === "migrate" && ["dev", "reset"].includes(action)
      ? { name: "development", subcommand: `migrate ${action}` }
      : undefined,
  source: {
    getters: [{ calls: ["prisma/config#env", "@prisma/config#env"] }],
    textFiles: { extension: ".prisma", read: /(?<![\w.])env\("(?<name>\w+)"\)/g },
  },
  files: { buildConfig: /^prisma\.config\./, isConfigPrivate: true },
};
