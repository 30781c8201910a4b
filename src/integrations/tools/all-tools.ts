import { angular } from "./angular";
import { astro } from "./astro";
import { bun } from "./bun";
import { compose } from "./compose";
import { createReactApp } from "./create-react-app";
import { dotenvExpand } from "./dotenv-expand";
import { ember } from "./ember";
import { expo } from "./expo";
import { lerna } from "./lerna";
import { nest } from "./nest";
import { next } from "./next";
import { node } from "./node";
import { nitro, nuxt } from "./nuxt";
import { nx } from "./nx";
import { payload } from "./payload";
import { PLATFORMS } from "./platforms";
import { prisma } from "./prisma";
import { arktype } from "./schema-libraries/arktype";
import { classValidator } from "./schema-libraries/class-validator";
import { convict } from "./schema-libraries/convict";
import { effect } from "./schema-libraries/effect";
import { envSchema } from "./schema-libraries/env-schema";
import { envalid } from "./schema-libraries/envalid";
import { joi } from "./schema-libraries/joi";
import { t3Env } from "./schema-libraries/t3-env";
import { typedEnv } from "./schema-libraries/typed-env";
import { valibot } from "./schema-libraries/valibot";
import { yup } from "./schema-libraries/yup";
import { zod } from "./schema-libraries/zod";
import { SDKS } from "./sdks";
import { SMALL_TOOLS } from "./small-tools";
import { storybook } from "./storybook";
import { strapi } from "./strapi";
import { svelteKit } from "./sveltekit";
import type { Tool } from "./tool";
import { turborepo } from "./turborepo";
import { vite } from "./vite";
import { vitest } from "./vitest";
import { vueCli } from "./vue-cli";
import { dotenvWebpack, rspack, webpack } from "./webpack";
import { wrangler } from "./wrangler";

/** Advice is printed in this order. Where two tools claim a module or a key, the first one counts. */
export const TOOLS: readonly Tool[] = [
  angular,
  arktype,
  astro,
  bun,
  classValidator,
  convict,
  compose,
  createReactApp,
  dotenvExpand,
  dotenvWebpack,
  effect,
  ember,
  envalid,
  envSchema,
  expo,
  joi,
  lerna,
  nest,
  next,
  nitro,
  node,
  nuxt,
  nx,
  payload,
  prisma,
  rspack,
  storybook,
  strapi,
  svelteKit,
  t3Env,
  turborepo,
  typedEnv,
  valibot,
  vite,
  vitest,
  vueCli,
  webpack,
  wrangler,
  yup,
  zod,
  ...PLATFORMS,
  ...SDKS,
  ...SMALL_TOOLS,
];

/** The tools that a package with these dependencies uses. */
export function toolsAmong(dependencies: readonly string[]): Tool[] {
  return TOOLS.filter((tool) => isInstalled(tool, dependencies));
}

/** The tool that a program's name starts. */
export function toolStartedBy(program: string): Tool | undefined {
  return TOOLS.find(({ programs }) => programs?.includes(program));
}

/** Whether one of a package's dependencies means that it uses the tool. */
function isInstalled({ packages }: Tool, dependencies: readonly string[]): boolean {
  return packages.some((name) =>
    name.endsWith("*") ? dependencies.some((one) => one.startsWith(name.slice(0, -1))) : dependencies.includes(name),
  );
}
