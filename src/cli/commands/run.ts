import { resolveRequiringFiles } from "../../core/resolve/resolve";
import { evaluateWithSecrets } from "../../core/resolve/with-secrets";
import { usageError } from "../arguments/arguments";
import { noteOldMeanings } from "../arguments/old-meanings";
import { uncheckedSettingsFrom } from "../arguments/resolver-flags";
import { ANY, type Command } from "../command";
import { print, write } from "../output/stdout";
import { type Child, exitLike, launchOf, onSignals, startChild } from "../process/child";
import { InheritedDescriptors } from "../process/descriptors";
import { plannerFor, reportMode } from "../process/plan";

export const command: Command = {
  summary: "start a command in the resolved environment",
  usage: "[flags] [--] COMMAND [ARGUMENT...]",
  operands: [0, ANY],
  flags: {
    print: { short: "p", value: "NAME", help: "print one value, and run nothing" },
    watch: { help: "restart the command when its environment changes" },
    redact: { help: "hide secrets in the command's output" },
    expandArgs: { short: "x", help: "replace $NAME in the command's arguments with its value" },
    debug: { help: "list the files, say where the mode came from, and run nothing" },
  },
  examples: [
    "envtree node app.js",
    "envtree -- next build",
    "envtree --mode staging -- node migrate.js",
    "envtree -x -- next dev -p '$PORT'",
    "envtree -e .env.ci -v PORT=0 -- vitest",
  ],

  async run(args) {
    const printed = args.text("print");
    if (!args.operands.length && printed === undefined && !args.isOn("debug"))
      throw usageError("name a command to run.");
    const inherited = new InheritedDescriptors(Boolean(args.isOn("watch")));
    if (args.isOn("watch")) {
      args.oneOf("watch", "print", "debug");
      return (await import("../process/run-watching")).runWatching(args, inherited);
    }
    args.oneOf("redact", "print");
    const planner = await plannerFor(args.operands);
    const plan = planner(uncheckedSettingsFrom(args, args.isOn("debug") ? { debug: false } : {}));
    reportMode(plan, args);
    const fetching = { isOffline: args.isOn("debug"), isNeeded: (key: string) => (printed ?? key) === key };
    const evaluation = resolveRequiringFiles(plan.settings, evaluateWithSecrets(plan.settings, fetching));
    const variables = plan.variablesOf(evaluation);
    const { resolution } = evaluation;
    noteOldMeanings(args, evaluation);
    if (args.isOn("debug")) return print(resolution.files);
    if (printed !== undefined) return write(`${resolution.explain(printed)?.value ?? ""}\n`);

    const launch = await launchOf(args, evaluation, variables);
    let child: Child | undefined;
    onSignals((signal, reachedChild) => reachedChild || child?.process?.kill(signal));
    child = await startChild(launch, inherited);
    return exitLike(await child.ended);
  },
};
