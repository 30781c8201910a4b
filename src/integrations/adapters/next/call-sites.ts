// What Next does not tell a config, but the call stack does.
import path from "node:path";
import { absolutePath } from "../../../core/support/paths";

/** Where next.config is. `next build apps/web` does not change directory, so `process.cwd()` cannot say. */
export function configDirectory(): string | undefined {
  const files = callersOf(configDirectory).map((site) => site.getFileName() ?? "");
  const config = files.find((file) => /[/\\]next\.config\.[^/\\]+$/.test(file));
  return config && path.dirname(absolutePath(config));
}

/** Whether `callee` was called directly by the function in which Next awaits the finished config. */
export function isCalledByNext(callee: (...args: never[]) => unknown): boolean {
  const [caller] = callersOf(callee);
  return caller?.getFunctionName() === "normalizeConfig" && /[/\\]next[/\\]dist[/\\]/.test(caller.getFileName() ?? "");
}

function callersOf(callee: (...args: never[]) => unknown): NodeJS.CallSite[] {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, callSites) => callSites;
  const trace: { stack?: unknown } = {};
  Error.captureStackTrace(trace, callee);
  const { stack } = trace;
  Error.prepareStackTrace = prepareStackTrace;
  return Array.isArray(stack) ? stack : [];
}
