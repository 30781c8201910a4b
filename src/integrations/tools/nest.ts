import type { Tool } from "./tool";

/** The service also has the application's own settings, such as "database.host". */
const VARIABLE_NAME = /^[^a-z.]*$/;

export const nest: Tool = {
  name: "NestJS",
  packages: ["@nestjs/core", "@nestjs/config"],
  programs: ["nest"],
  compiler: { subcommand: "build" },
  source: {
    services: ["ConfigService"],
    getters: [
      { calls: ["*#ConfigService.get"], names: VARIABLE_NAME },
      { calls: ["*#ConfigService.getOrThrow"], names: VARIABLE_NAME, isRequired: true },
    ],
    schemaCalls: [
      {
        calls: ["*#ConfigModule.forRoot"],
        schema: ([options], reader) => reader.keysOf(options?.property("validationSchema")),
        mayHaveNoKeys: ([options]) => !options?.property("validationSchema").isKnown,
        callback: "validate",
      },
    ],
  },
};
