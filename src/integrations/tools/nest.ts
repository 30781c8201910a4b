import { APP_RUNTIMES, expandsAfterEnvtree } from "./dotenv-expand";
import type { PackageSetUp } from "./set-up";
import type { Tool } from "./tool";

/** The service also has the application's own settings, such as "database.host". */
const VARIABLE_NAME = /^[^a-z.]*$/;

export const nest: Tool = {
  name: "NestJS",
  packages: ["@nestjs/core", "@nestjs/config"],
  programs: ["nest"],
  compiler: { subcommand: "build" },
  setUp: {
    ...expandsAfterEnvtree({ reader: "expandVariables", programs: APP_RUNTIMES, files: /^\.env$/, isOn: expandsAgain }),
    advice: "Remove expandVariables from ConfigModule.forRoot, as envtree has expanded the values.",
    configs: ["src/app.module.ts"],
  },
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

/** The versions of `@nestjs/config` after 4 leave a variable that is set alone. */
function expandsAgain({ config, textOf }: PackageSetUp): boolean {
  const isAffected = /"@nestjs\/config"\s*:\s*"[~^]?[1-4]\b/.test(textOf("package.json") ?? "");
  const readsDotEnv =
    !/\bignoreEnvFile:\s*true/.test(config) && (!config.includes("envFilePath") || /["']\.env["']/.test(config));
  return isAffected && /^[^/\n]*\bexpandVariables:\s*true/m.test(config) && readsDotEnv;
}
