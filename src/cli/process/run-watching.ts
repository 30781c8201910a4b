// `run --watch`: restarts the command whenever its environment changes.
import { ResolutionWatcher } from "../../core/loader/resolution-watcher";
import type { Disk } from "../../core/resolve/disk";
import { resolveRequiringFiles } from "../../core/resolve/resolve";
import { EnvtreeError } from "../../core/support/errors";
import { say } from "../../core/support/stderr";
import type { Arguments } from "../arguments/arguments";
import { noteOldMeanings } from "../arguments/old-meanings";
import { uncheckedSettingsFrom } from "../arguments/resolver-flags";
import { exitLike, type Launch, launchOf, onSignals, startChild } from "./child";
import type { InheritedDescriptors } from "./descriptors";
import { plannerFor, type RunPlan, reportMode } from "./plan";
import { ProcessTree } from "./process-tree";

/** How long the rest of the tree has to act on the signal that ended the command, before it is sent another. */
const SHUTDOWN_TIME = 2000;

export async function runWatching(args: Arguments, inherited: InheritedDescriptors): Promise<number> {
  const planner = await plannerFor(args.operands);
  /** One for each reading of the files. A reload may fail, and the last good evaluation then keeps its own plan. */
  const plans = new WeakMap<Disk, RunPlan>();
  const watcher = new ResolutionWatcher((disk) => {
    const plan = planner(uncheckedSettingsFrom(args, {}, { disk }));
    plans.set(disk, plan);
    reportMode(plan, args);
    return { ...plan.settings, otherModes: plan.otherModes };
  }, resolveRequiringFiles);
  const nextLaunch = (): Promise<Launch> => {
    const { evaluation } = watcher;
    const variables = (plans.get(evaluation.settings.disk) as RunPlan).variablesOf(evaluation);
    return launchOf(args, evaluation, { ...variables, ...tree.variables });
  };
  noteOldMeanings(args, watcher.evaluation);
  let tree = new ProcessTree();
  /** Set once a change has made the running command stale. */
  let treeEnded: Promise<void> | undefined;
  let lastSignal: NodeJS.Signals | undefined;
  let wake = (): void => {};
  let launch: Launch | undefined = await nextLaunch();

  onSignals((signal, reachedChild) => {
    if (signal.startsWith("SIGUSR")) {
      if (!reachedChild) tree.root?.kill(signal);
      return;
    }
    // Members in a group of their own have missed the signal, and must be noted while their parents still run.
    if (reachedChild) tree.members();
    else tree.signal(signal);
    lastSignal = signal;
    wake();
  });
  const stop = watcher.start(({ added, changed, removed }) => {
    say(`restarting, as these changed: ${[...added, ...changed, ...removed].join(", ")}`);
    treeEnded ??= tree.end();
    wake();
  });

  for (;;) {
    const child = launch && (await startChild(launch, inherited));
    tree.root = child?.process;
    const ending = (await child?.ended) ?? 1;
    // Ctrl-C can end the child before we have heard of it ourselves.
    const isOver = lastSignal !== undefined || ending === "SIGINT" || (child && child.process?.pid === undefined);
    if (!isOver && !treeEnded) {
      say(`${child ? `the command ended (${ending})` : "the command was not started"}; waiting for a change`);
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    await treeEnded;
    if (isOver || lastSignal) {
      stop();
      if (!(await tree.endsWithin(SHUTDOWN_TIME))) await tree.end();
      return exitLike(isOver ? ending : (lastSignal as NodeJS.Signals));
    }
    tree = new ProcessTree();
    treeEnded = undefined;
    // A key that an argument refers to may be missing only until the next edit.
    launch = await nextLaunch().catch((error: unknown) => {
      if (!(error instanceof EnvtreeError)) throw error;
      say(error.message);
      return undefined;
    });
  }
}
