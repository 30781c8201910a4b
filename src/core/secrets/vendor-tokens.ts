// The credentials that can be recognised by their shape. Every command that judges a value reads this one list.

/** A `start` says that a value is of this kind. A live token also has the `rest`, which a stand-in seldom has. */
const SHAPES: Record<string, [start: string, rest?: string]> = {
  "Stripe key": ["[sr]k_live_", "[A-Za-z\\d]{12,}"],
  "Stripe or Svix webhook secret": ["whsec_", "[A-Za-z\\d+/]{32,}"],
  "GitHub token": ["gh[opsur]_", "[A-Za-z\\d]{20,}"],
  "GitHub fine-grained token": ["github_pat_", "\\w{20,}"],
  "GitLab token": ["glpat-", "[\\w-]{20,}"],
  "Slack token": ["xox[abprs]-", "\\d+-[A-Za-z\\d-]{10,}"],
  // Other words start as these do, so only the whole shape counts.
  "npm token": ["npm_[A-Za-z\\d]{36}"],
  "Slack webhook": ["https://hooks\\.slack\\.com/services/T\\w+/B\\w+/[A-Za-z\\d]{24}"],
  "AWS access key": ["AKIA[A-Z\\d]{16}"],
  "OpenAI or Anthropic key": ["sk-(?:(?:proj|ant|svcacct)-[\\w-]{32,}|[A-Za-z\\d]{48})"],
  "SendGrid key": ["SG\\.[\\w-]{22}\\.[\\w-]{43}"],
};

const shapes = Object.values(SHAPES);

export const VENDOR_TOKEN = new RegExp(`(?<![\\w-])(?:${shapes.map((parts) => parts.join("")).join("|")})`, "g");

export const STARTS_AS_VENDOR_TOKEN = new RegExp(`^(?:${shapes.map(([start]) => start).join("|")})`);
