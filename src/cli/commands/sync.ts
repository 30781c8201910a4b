import { say } from "../../core/support/stderr";
import { MAX_DELAY, SWITCHES } from "../../toolkit/sync/options";
import { runService, type ServiceOptions } from "../../toolkit/sync/service/service";
import { runSync } from "../../toolkit/sync/sync";
import { type Arguments, usageError } from "../arguments/arguments";
import { optionsFrom } from "../arguments/resolver-flags";
import { type Command, JSON_FLAG, REVEAL_FLAG, WORKSPACE_FLAG } from "../command";
import { BACKUP_DIR_FLAG } from "../editing";
import { printJson } from "../output/stdout";
import { FewWarnings, showSync } from "../output/sync-report";

const SERVICE_FLAGS = ["config", "once", "tokenEnv", "timeout", "dryRun", "check"];

export const command: Command = {
  summary: "bring .env up to date from its example, or from a repository",
  usage: "",
  operands: [0, 0],
  flags: {
    from: { value: "SOURCE", help: "a file or an https:// address" },
    file: { short: "f", value: "FILE", help: "the target" },
    create: { help: "--no-create makes a missing target an error" },
    apply: { value: "FILE", help: "then set this file's values over the target" },
    comments: { help: "refresh the source's comments, and keep your own" },
    commented: { help: "add new keys commented out (on for an address)" },
    group: { help: "sort the result under # PREFIX headings" },
    prune: { help: "remove the keys that the source lacks" },
    toExample: { help: "add keys to the example, without values" },
    ...WORKSPACE_FLAG,
    check: { help: "write nothing, and exit 1 on drift" },
    dryRun: { help: "show the change, masked, and write nothing" },
    ...REVEAL_FLAG,
    backup: { help: "--no-backup skips the backup" },
    ...BACKUP_DIR_FLAG,
    tokenEnv: { value: "NAME", help: "the variable that holds a bearer token" },
    timeout: { value: "SECONDS", help: "for each request (default: 30)" },
    config: { value: "FILE", help: "run as a service for several apps" },
    once: { help: "end the service after one round" },
    ...JSON_FLAG,
  },
  examples: ["envtree sync", "envtree sync --workspace --check", "envtree sync --config sync.json --once"],

  async run(args) {
    const shared = { ...optionsFrom(args), tokenEnv: args.text("tokenEnv"), timeout: timeoutFrom(args) };
    const config = args.path("config");
    if (config) return serve(config, args, shared);
    if (args.isOn("once")) throw usageError("--once goes with --config.");
    const warnings = new FewWarnings(args.isOn("json"));
    const run = await runSync({
      ...shared,
      onWarning: (diagnostic) => warnings.say(diagnostic),
      ...Object.fromEntries(SWITCHES.map((name) => [name, args.isOn(name)])),
      ...Object.fromEntries(["from", "file", "apply", "backupDir"].map((name) => [name, args.text(name)])),
    });
    const { report, notes } = run;
    warnings.sayRest();
    for (const note of notes) say(note);
    if (args.isOn("json")) printJson(report);
    else showSync(run, args);
    if (!report.files.length && !notes.length) say("no package has a file to sync");
    return args.isOn("check") && report.files.some(({ changed, lacking }) => changed || lacking) ? 1 : 0;
  },
};

function timeoutFrom(args: Arguments): number | undefined {
  if (args.text("timeout") === undefined) return undefined;
  const milliseconds = Number(args.text("timeout")) * 1000;
  if (milliseconds >= 1 && milliseconds <= MAX_DELAY) return milliseconds;
  throw usageError("--timeout takes a number of seconds, above 0 and at most 24 days.");
}

async function serve(config: string, args: Arguments, shared: Omit<ServiceOptions, "signal">): Promise<number> {
  for (const name of Object.keys(command.flags)) if (!SERVICE_FLAGS.includes(name)) args.oneOf("config", name);
  const stop = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT"]) process.once(signal, () => stop.abort());
  const dryRun = args.isOn("dryRun") || args.isOn("check");
  const once = args.isOn("once") || dryRun;
  const { failed, changed } = await runService(config, { ...shared, dryRun, once, signal: stop.signal });
  return once && (failed || (changed && args.isOn("check"))) ? 1 : 0;
}
