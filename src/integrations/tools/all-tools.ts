import { adonis } from "./adonis";
import { angular } from "./angular";
import { arktype } from "./arktype";
import { astro } from "./astro";
import { ava } from "./ava";
import { bun } from "./bun";
import { classValidator } from "./class-validator";
import { compose } from "./compose";
import { convict } from "./convict";
import { createReactApp } from "./create-react-app";
import { deno } from "./deno";
import { docusaurus } from "./docusaurus";
import { effect } from "./effect";
import { electronVite } from "./electron-vite";
import { ember } from "./ember";
import { envSchema } from "./env-schema";
import { envalid } from "./envalid";
import { esbuild } from "./esbuild";
import { expo } from "./expo";
import { gatsby } from "./gatsby";
import { jest } from "./jest";
import { joi } from "./joi";
import { lerna } from "./lerna";
import { nest } from "./nest";
import { next } from "./next";
import { nitro } from "./nitro";
import { node } from "./node";
import { nuxt } from "./nuxt";
import { nx } from "./nx";
import { parcel } from "./parcel";
import { plasmo } from "./plasmo";
import { PLATFORMS } from "./platforms";
import { prisma } from "./prisma";
import { quasar } from "./quasar";
import { reactRouter } from "./react-router";
import { redwood } from "./redwood";
import { remix } from "./remix";
import { rsbuild } from "./rsbuild";
import { rslib } from "./rslib";
import { rspack } from "./rspack";
import { rstest } from "./rstest";
import { sanity } from "./sanity";
import { SDKS } from "./sdks";
import { SMALL_TOOLS } from "./small-tools";
import { storybook } from "./storybook";
import { strapi } from "./strapi";
import { svelteKit } from "./sveltekit";
import { t3Env } from "./t3-env";
import { isInstalled, type Tool } from "./tool";
import { turborepo } from "./turborepo";
import { typedEnv } from "./typed-env";
import { typescript } from "./typescript";
import { valibot } from "./valibot";
import { vike } from "./vike";
import { vinxi } from "./vinxi";
import { vite } from "./vite";
import { viteNode } from "./vite-node";
import { vitePress } from "./vitepress";
import { vitest } from "./vitest";
import { vueCli } from "./vue-cli";
import { waku } from "./waku";
import { webpack } from "./webpack";
import { wrangler } from "./wrangler";
import { wxt } from "./wxt";
import { yup } from "./yup";
import { zod } from "./zod";

export const TOOLS: readonly Tool[] = [
  adonis,
  angular,
  arktype,
  astro,
  ava,
  bun,
  classValidator,
  convict,
  compose,
  createReactApp,
  deno,
  docusaurus,
  effect,
  electronVite,
  ember,
  envalid,
  envSchema,
  esbuild,
  expo,
  gatsby,
  jest,
  joi,
  lerna,
  nest,
  next,
  nitro,
  node,
  nuxt,
  nx,
  parcel,
  plasmo,
  prisma,
  quasar,
  reactRouter,
  redwood,
  remix,
  rsbuild,
  rslib,
  rspack,
  rstest,
  sanity,
  storybook,
  strapi,
  svelteKit,
  t3Env,
  turborepo,
  typedEnv,
  typescript,
  valibot,
  vike,
  vinxi,
  vite,
  viteNode,
  vitePress,
  vitest,
  vueCli,
  waku,
  webpack,
  wrangler,
  wxt,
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
