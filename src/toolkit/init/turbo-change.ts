// What the root's turbo.json needs before a task can run envtree in the right mode.
import type { Settings } from "../../core/resolve/options/settings";
import { EnvtreeError } from "../../core/support/errors";
import { globalAdditions, type ListAddition } from "../scan/turbo/additions";
import { hasTurboConfig, TurboConfig } from "../scan/turbo/config";
import { keyVerdict } from "../scan/turbo/patterns";
import { modeCarriersOf } from "../scan/turbo/task-needs";
import type { Repository } from "./repository";

export function planTurboChange(
  { root, workspace, disk }: Repository,
  settings: Settings,
): { additions: ListAddition[]; note?: string } {
  if (!hasTurboConfig(root.directory, disk)) return { additions: [] };
  try {
    const config = new TurboConfig(root.directory, workspace.graph, disk);
    // To let a stripped NODE_ENV through would change what the tasks get. One that gets through must be hashed.
    const passesNodeEnv = config.isLoose || keyVerdict(config.globals.passThroughEnv, "NODE_ENV") === "included";
    return {
      additions: globalAdditions([...modeCarriersOf(settings), ...(passesNodeEnv ? ["NODE_ENV"] : [])], config),
    };
  } catch (error) {
    if (!(error instanceof EnvtreeError)) throw error;
    return {
      additions: [],
      note: "turbo.json is left as it is, and may strip the mode. envtree scan --turbo says why.",
    };
  }
}
