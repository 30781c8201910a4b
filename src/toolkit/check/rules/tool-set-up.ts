// Set-ups under which a tool is known to give its program other values than envtree's. Each finding names the keys that
// really come out wrong, so a set-up that does no harm with the files as they are is not reported.
import path from "node:path";
import type { EnvFile } from "../../../core/resolve/env-file";
import { evaluate } from "../../../core/resolve/evaluate";
import { isEncrypted } from "../../../core/secrets/encryption/format";
import { valueIn } from "../../../core/syntax/value";
import { inferMode } from "../../../integrations/commands/command-mode";
import { cutBy } from "../../../integrations/commands/later-loaders";
import { type ToolUse, toolUsesIn } from "../../../integrations/commands/tool-uses";
import type { ResolvedValue, SetUpFault } from "../../../integrations/tools/set-up";
import type { CheckedPackage } from "../checked-package";
import { listKeys, rule } from "../rule";

export const toolSetUp = rule({
  code: "TOOL_SETUP",
  severity: "warning",
  dependsOn: "package",
  find(checked) {
    const { cwd, disk } = checked.settings;
    return toolUsesIn(cwd, disk).flatMap((use) => {
      const fault = use.setUp.faultOf?.(use, valuesOf(checked)) ?? cutUnderWrapper(use, checked);
      if (!fault) return [];
      const message = `${fault.message} ${listKeys(fault.keys)}. ${use.setUp.advice}`;
      return { message, file: use.configFile ?? path.join(cwd, "package.json") };
    });
  },
});

function valuesOf({ evaluation, settings, needs }: CheckedPackage): ResolvedValue[] {
  const isOwn = (file: EnvFile): boolean => path.dirname(file.path) === settings.cwd;
  return [...evaluation.strongest.values()].flatMap(({ key, value = "", file, variable, uses = [] }) => {
    if (!file || !variable) return [];
    return {
      key,
      value,
      ownFile: isOwn(file) ? path.basename(file.path) : undefined,
      isAsWritten: value === valueIn(file.text, variable),
      isRead: () => needs.reads(key),
      needsEnvtree: isEncrypted(file.text, variable) || uses.some(({ target }) => target?.file && !isOwn(target.file)),
    };
  });
}

/** Each script is judged in the mode that it runs in. */
function cutUnderWrapper({ tool, calls }: ToolUse, checked: CheckedPackage): SetUpFault | undefined {
  if (!tool.laterLoader?.cutsValuesOf) return undefined;
  for (const call of calls) {
    if (!call.wrapper) continue;
    const { settings } = inferMode(checked.settings, [call]);
    const evaluation = settings.mode === checked.settings.mode ? checked.evaluation : evaluate(settings);
    // The wrapper's flags may load the files that are skipped here, and so let it turn the loader off.
    const hasFlags = call.wrapper.some((word) => /^--?\w/.test(word));
    const fault = cutBy(call, evaluation, (plan) => Boolean(hasFlags ? plan.switchName : plan.offSwitch));
    if (fault) return fault;
  }
  return undefined;
}
