import type { Tool } from "./tool";

export const adonis: Tool = {
  name: "AdonisJS",
  packages: ["@adonisjs/core"],
  source: { schemaCalls: [{ calls: ["@adonisjs/core/env#Env.create"], schema: 1 }] },
};
