// What a program runs on or under, with the keys that each sets. None of them is a dependency in package.json.
import type { Tool } from "./tool";

/** Each pattern is for a whole name, and white space separates them. */
const ROWS: [name: string, givenKeys: string, known?: Pick<Tool, "source" | "files">][] = [
  [
    "the operating system",
    `PATH Path PATHEXT HOME USER USERNAME USERPROFILE LOGNAME HOSTNAME PWD SHELL ComSpec COMSPEC EDITOR VISUAL TMPDIR TMP TEMP
    TZ LANG LC_(?:ALL|CTYPE|MESSAGES) APPDATA LOCALAPPDATA SystemRoot SYSTEMROOT XDG_.+ WSL_DISTRO_NAME
    (?:HTTPS?|NO|ALL)_PROXY (?:https?|no|all)_proxy`,
  ],
  [
    "the terminal",
    "TERM TERM_PROGRAM(?:_VERSION)? COLORTERM COLUMNS VTE_VERSION WT_SESSION NO_COLOR FORCE_COLOR FORCE_HYPERLINK",
  ],
  ["the editor", "JB_IDE_.+ JB_INTERPRETER ELECTRON_RUN_AS_NODE"],
  ["the package manager", "npm_.+ PNPM_(?:HOME|PACKAGE_NAME) INIT_CWD"],
  ["Tauri", "TAURI_(?:DEV_HOST|ENV_.+)"],
  ["Docker Compose", "COMPOSE_(?:PROJECT_NAME|FILE|PROFILES)"],
  ["a CI service", "CI CIRCLECI BUILDKITE TRAVIS TF_BUILD JENKINS_URL TEAMCITY_VERSION BITBUCKET_BUILD_NUMBER"],
  ["GitLab CI", "GITLAB_CI CI_(?:COMMIT|JOB|PIPELINE|PROJECT|MERGE_REQUEST)_.+"],
  [
    "GitHub Actions",
    // GITHUB_CLIENT_ID and its like are an application's own, so the prefix alone will not do.
    `GITHUB_(?:ACTIONS?|ACTOR|EVENT|REF|REPOSITORY|RUN|WORKFLOW)(?:_.+)? GITHUB_(?:API|GRAPHQL|SERVER)_URL GITHUB_(?:BASE|HEAD)_REF
    GITHUB_(?:ENV|JOB|OUTPUT|PATH|RETENTION_DAYS|SHA|STATE|STEP_SUMMARY|TOKEN|TRIGGERING_ACTOR|WORKSPACE)
    ACTIONS_(?:ID_TOKEN_REQUEST|RUNTIME|STEP|RUNNER)_.+ RUNNER_(?:OS|ARCH|TEMP|DEBUG|TOOL_CACHE)`,
  ],
  [
    "Vercel",
    `VERCEL VERCEL_(?:REGION|DEPLOYMENT_ID|PROJECT_ID|OIDC_TOKEN|SKEW_PROTECTION_ENABLED|AUTOMATION_BYPASS_SECRET)
    (?:NEXT_PUBLIC_|VITE_|PUBLIC_|NUXT_ENV_|REACT_APP_|GATSBY_)?VERCEL_(?:GIT_.+|(?:TARGET_)?ENV|(?:BRANCH_|PROJECT_PRODUCTION_)?URL)`,
  ],
  [
    "Netlify",
    "NETLIFY DEPLOY_PRIME_URL",
    {
      source: { getters: [{ calls: ["Netlify.env.get", "Netlify.env.has"] }] },
      files: {
        hostConfig: {
          name: "netlify.toml",
          givenKeys:
            /^(?:CONTEXT|BRANCH|HEAD|COMMIT_REF|PULL_REQUEST|REVIEW_ID|URL|DEPLOY_(?:URL|ID)|SITE_(?:NAME|ID))$/,
        },
      },
    },
  ],
  ["Cloudflare Pages", "CF_PAGES(?:_.+)?"],
  ["Render", "RENDER RENDER_(?:EXTERNAL|GIT|SERVICE|INSTANCE)_.+"],
  ["Railway", "RAILWAY_(?:GIT|REPLICA|ENVIRONMENT|PROJECT|SERVICE|DEPLOYMENT|PUBLIC|PRIVATE)(?:_.+)?"],
  ["Fly.io", "FLY_(?:APP_NAME|REGION|MACHINE_ID|ALLOC_ID)"],
  ["Heroku", "DYNO HEROKU_(?:APP|DYNO|RELEASE|SLUG|BUILD)_.+"],
  ["EAS Build", "EAS_BUILD(?:_.+)?"],
  ["AWS", "AWS_LAMBDA_.+ AWS_EXECUTION_ENV ECS_CONTAINER_METADATA_URI(?:_V4)?"],
  ["Deno Deploy", "DENO_(?:DEPLOYMENT_ID|REGION)"],
  ["Azure", "WEBSITE_(?:SITE_NAME|INSTANCE_ID|HOSTNAME) FUNCTIONS_WORKER_RUNTIME"],
  ["Kubernetes", "KUBERNETES_(?:PORT|SERVICE_HOST|SERVICE_PORT)"],
  ["Cloud Run", "K_(?:SERVICE|REVISION)"],
];

/** The keys that these hosts set during a build too. Others, such as a replica's id, exist only where the program runs. */
const BUILD_KEYS: Record<string, RegExp> = {
  "GitLab CI": /^CI_(?:COMMIT|PROJECT|MERGE_REQUEST)_/,
  Vercel: /_VERCEL_(?:GIT_.+|(?:TARGET_)?ENV|(?:BRANCH_|PROJECT_PRODUCTION_)?URL)$/,
  Netlify: /^(?:NETLIFY|DEPLOY_PRIME_URL)$/,
  "Cloudflare Pages": /^CF_PAGES(?:$|_)/,
  Render: /^RENDER(?:$|_EXTERNAL_|_GIT_)/,
  Railway: /^RAILWAY_(?:GIT|ENVIRONMENT|PUBLIC)(?:$|_)/,
};

export const PLATFORMS: Tool[] = ROWS.map(([name, keys, known]) => ({
  name,
  packages: [],
  givenKeys: new RegExp(`^(?:${keys.split(/\s+/).join("|")})$`),
  buildKeys: BUILD_KEYS[name],
  ...known,
}));
