import { isRecord } from "../../core/support/values";
import { CommandLine } from "./command-line";
import { packagePattern } from "./runners/pnpm";
import { type DirectoryView, flagDoubts, type Invocation } from "./runners/runner";
import type { Tool } from "./tool";

const VALUE_FLAGS =
  "-F --filter --cwd --concurrency --cache --cache-dir --cache-workers --env-mode --global-deps --log-order --log-prefix --output-logs --ui --team --token --api --remote-cache-timeout --root-turbo-json --verbosity --heap --trace --login";
const SWITCHES =
  "--force --parallel --continue --affected --only --daemon --color --json --skip-infer --single-package --preflight -v";
const BUILT_IN_COMMANDS =
  "bin boundaries completion daemon devtools docs g gen generate info link login logout ls prune query scan telemetry unlink";

export const turborepo: Tool = {
  name: "Turborepo",
  packages: ["turbo"],
  programs: ["turbo"],
  ownKeys: /^TURBO_/,
  starts: invocationsOf,
  givenKeys: /^TURBO_HASH$/,
  files: { keyLists: /^turbo\.jsonc?$/ },
};

function invocationsOf(words: string[], view: DirectoryView): Invocation[] {
  const line = new CommandLine(words, VALUE_FLAGS);
  const [first = ""] = line.operands;
  if (BUILT_IN_COMMANDS.split(" ").includes(first)) return [];
  const { root } = view;
  const { tasks } = view.jsonOf(`${root}/turbo.json`) ?? view.jsonOf(`${root}/turbo.jsonc`) ?? {};
  const definitions = isRecord(tasks) ? tasks : {};
  const filters = line.values("-F --filter").map(packagePattern);
  const invocations = line.operands.slice(Number(first === "run" || first === "watch")).flatMap((operand) => {
    const [script = "", owner] = operand.split("#").reverse();
    // Inside a package turbo runs only that one. The root's own script is a task only where turbo.json says so.
    const unfiltered = view.isInPackage ? undefined : ["**", ...(`//#${script}` in definitions ? ["//"] : [])];
    const start = { packages: owner ? [owner] : filters.length ? filters : unfiltered, task: { name: script } };
    const definition = definitions[operand];
    const dependsOn = isRecord(definition) && Array.isArray(definition.dependsOn) ? definition.dependsOn : [];
    // Those with ^ or # are other packages' tasks, mostly builds of libraries.
    const before = line.has("--only") ? [] : dependsOn.map(String).filter((name) => !/[#^]/.test(name));
    return [
      ...before.map((name) => ({ ...start, script: name, isPreparation: true, isOptional: true })),
      // A task without a script of its own may be there only to run those that it depends on.
      { ...start, script, scriptArguments: line.rest, isOptional: before.length > 0 },
    ];
  });
  return [...invocations, ...flagDoubts(line, SWITCHES)];
}

// What Turborepo 2.11 does with the variables that no turbo.json lists.

/** Strict mode lets these through, unhashed. The system's own variables, which the scan never reports, are left out. */
export const ALWAYS_PASSED =
  "NEXT_* VERCEL VERCEL_* GITHUB_* RUNNER_* DOCKER_* BUILDKIT_* COMPOSE_* COREPACK_* VSCODE_* NIX_*".split(" ");

/** Versions 2.5.8 to 2.8.8 strip these, and with them envtree's markers. The change came late in 2.8. */
export const PASSED_SINCE_2_9 = ["TURBO_*"];

/** The fields of package.json in which turbo looks for a framework. */
export const FRAMEWORK_FIELDS = ["dependencies", "devDependencies", "optionalDependencies"];

const NITRO_KEYS =
  "NITRO_* SERVER_* AWS_APP_ID INPUT_AZURE_STATIC_WEB_APPS_API_TOKEN CLEAVR CF_PAGES FIREBASE_APP_HOSTING NETLIFY STORMKIT NOW_BUILDER ZEABUR RENDER";

/** This is turbo's own list, in the order in which it tries them. A package has the first whose dependencies it has. */
const FRAMEWORKS: [anyOf: string, keys: string][] = [
  ["astro", "PUBLIC_*"],
  ["blitz", "NEXT_PUBLIC_*"],
  ["react-scripts react-dev-utils", "REACT_APP_*"],
  ["expo", "EXPO_PUBLIC_*"],
  ["gatsby", "GATSBY_*"],
  ["next", "NEXT_PUBLIC_* NEXT_DEPLOYMENT_ID"],
  ["nitropack nitropack-nightly nitro nitro-nightly", NITRO_KEYS],
  ["nuxt nuxt-edge nuxt3 nuxt3-edge", `NUXT_* LAUNCH_EDITOR ${NITRO_KEYS}`],
  ["@redwoodjs/core", "REDWOOD_ENV_*"],
  ["@remix-run/dev @remix-run/react @remix-run/serve", "REMIX_*"],
  ["@sanity/cli", "SANITY_STUDIO_*"],
  ["solid-start", "VITE_*"],
  ["@sveltejs/kit", "VITE_* PUBLIC_*"],
  ["vite", "VITE_*"],
  ["@vue/cli-service", "VUE_APP_* LAUNCH_EDITOR"],
];

/** The patterns that turbo hashes because of a package's framework. */
export function inferredKeys(dependencies: string[]): string[] {
  const [, keys] = FRAMEWORKS.find(([names]) => names.split(" ").some((name) => dependencies.includes(name))) ?? [];
  return keys?.split(" ") ?? [];
}
