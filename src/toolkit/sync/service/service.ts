// Syncs the apps of one machine from their repositories, round after round.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Options } from "../../../core/resolve/options/types";
import { changeVerb, countChanges } from "../../../core/safe-writes/summary";
import type { Diagnostic } from "../../../core/support/diagnostics";
import { EnvtreeError } from "../../../core/support/errors";
import { unreadable } from "../../../core/support/read-bytes";
import { describeDiagnostic } from "../../../core/support/stderr";
import { MAX_DELAY, type SyncOptions } from "../options";
import { runSync, type SyncResult } from "../sync";
import { readConfig, type Service, type ServiceConfig } from "./config";
import { log } from "./log";

export interface ServiceOptions extends Options, Pick<SyncOptions, "tokenEnv" | "timeout" | "dryRun"> {
  once?: boolean;
  /** Ends the service. Writes are synchronous, so none is ever cut short. */
  signal: AbortSignal;
}

export interface Round {
  failed: boolean;
  changed: boolean;
}

/** Gives the outcome of the last round. Only a config that is wrong from the start is an error. */
export async function runService(file: string, { once, ...options }: ServiceOptions): Promise<Round> {
  const { signal } = options;
  const pauses = new Map<string, number>();
  let config = loadConfig(file);
  if (!once) log(config, "info", `started, with a round every ${config.checkInterval} s`);
  for (;;) {
    const round: Round = { failed: false, changed: false };
    for (const service of config.services) {
      try {
        if (!signal.aborted && (await syncService(service, config, options, pauses))) round.changed = true;
      } catch (error) {
        if (signal.aborted) break;
        round.failed = true;
        log(config, "error", `${service.name}: skipped: ${describeError(error)}`);
      }
    }
    if (once && signal.aborted) log(config, "error", "stopped before the round was over");
    if (once) return { ...round, failed: round.failed || signal.aborted };
    log(config, "trace", "the round is over");
    for (let left = config.checkInterval * 1000; left > 0 && !signal.aborted; left -= MAX_DELAY) {
      await sleep(Math.min(left, MAX_DELAY), undefined, { signal }).catch(() => {});
    }
    if (signal.aborted) {
      log(config, "info", "stopped");
      return round;
    }
    try {
      config = loadConfig(file);
    } catch (error) {
      log(config, "error", `keeping the last good config: ${describeError(error)}`);
    }
  }
}

function loadConfig(file: string): ServiceConfig {
  const warnings: string[] = [];
  const config = readConfig(file, (message) => warnings.push(message));
  for (const message of warnings) log(config, "warn", message);
  return config;
}

/** Whether its file changed. */
async function syncService(
  { name, repositoryEnvUrl: from, localEnvPath: file, tokenEnv }: Service,
  config: ServiceConfig,
  shared: Omit<ServiceOptions, "once">,
  pauses: Map<string, number>,
): Promise<boolean> {
  // A mistyped path, or an app that was removed, must not grow a new folder.
  const cwd = path.dirname(file);
  if (!fs.existsSync(cwd)) throw unreadable(cwd, { code: "ENOENT" });
  const onWarning = (diagnostic: Diagnostic): void => log(config, "warn", `${name}: ${describeDiagnostic(diagnostic)}`);
  const own = {
    cwd,
    from,
    file,
    onWarning,
    comments: true,
    backup: config.saveBackupFile,
    tokenEnv: tokenEnv ?? shared.tokenEnv,
  };
  const { report } = await runSync({ ...shared, ...own }, { rotate: config.keepBackups, pauses });
  const result = report.files[0] as SyncResult;
  if (!result.changed) log(config, "debug", `${name}: ${file} is unchanged`);
  else log(config, "info", `${name}: ${changeVerb(result, shared.dryRun)} ${file}: ${countChanges(result)}`);
  return result.changed;
}

function describeError(error: unknown): string {
  return error instanceof EnvtreeError ? `${error.message} [${error.code}]` : String(error);
}
