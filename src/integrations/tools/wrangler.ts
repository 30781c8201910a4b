import { modesFrom } from "./modes";
import { faultFor, isLostWithoutEnvtree } from "./set-up";
import type { Tool } from "./tool";

const BINDINGS = "cloudflare:workers#env";

export const wrangler: Tool = {
  name: "Wrangler",
  packages: ["wrangler"],
  programs: ["wrangler"],
  secretFile: ".dev.vars",
  ownKeys: /^CLOUDFLARE_(?:ACCOUNT_ID|API_TOKEN)$/,
  modeOf: modesFrom({ defaults: { development: "dev", production: "deploy" }, flags: "--env -e" }),
  source: {
    argument: { name: "env", is: BINDINGS },
    bindings: { environment: BINDINGS, configFiles: /^wrangler(?:\.[\w-]+)?\.(?:toml|jsonc?)(?:\.\w+)?$/, namesIn },
  },
  files: { generated: [".wrangler"], keyLists: /^\.dev\.vars/ },
  setUp: {
    advice:
      "Move any values of .dev.vars into .env.local, and have git ignore both. Then let the script overwrite .dev.vars: envtree print > .dev.vars && wrangler dev.",
    configs: ["wrangler.jsonc", "wrangler.json", "wrangler.toml"],
    isDone({ scripts, calls, textOf }) {
      const isKeptByHand = (textOf(".dev.vars") ?? textOf(".dev.vars.example")) !== undefined;
      return isKeptByHand || scripts.includes(".dev.vars") || !calls.some(({ mode }) => mode?.subcommand === "dev");
    },
    faultOf({ config, scripts, calls, textOf }, values) {
      if (!calls.some(({ mode, wrapper }) => wrapper && mode?.subcommand === "dev")) return undefined;
      // Each of these gives a worker values in another way.
      const settings = [config, scripts, ...values.map(({ key }) => key)].join("\n");
      if (/\.dev\.vars|--env-file|--var\b|CLOUDFLARE_INCLUDE_PROCESS_ENV|^\W*secrets\b/m.test(settings))
        return undefined;
      const given = `${config}\n${textOf(".dev.vars") ?? ""}`.split(/\W+/);
      const lost = values.filter((value) => !given.includes(value.key) && isLostWithoutEnvtree(value));
      return faultFor("wrangler dev hands no variable of its environment to the worker, which so goes without", lost);
    },
  },
};

/** In TOML and JSON alike, the settings' own names are in small letters, so a key in capitals is one of `vars`. */
function namesIn(line: string): { variables: string[]; resources: string[] } {
  const all = (pattern: RegExp): string[] => [...line.matchAll(pattern)].flatMap(([, name]) => name ?? []);
  return {
    variables: all(/(?:^|[{,.])\s*["']?([A-Z][A-Z\d_]*)["']?\s*[:=]/g),
    resources: all(/\b(?:binding|name)["']?\s*[:=]\s*["'](\w+)["']/g),
  };
}
