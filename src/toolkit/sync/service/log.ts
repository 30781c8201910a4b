// The service's log lines.
import { printable } from "../../../core/support/printable";

const LEVELS = ["trace", "debug", "info", "warn", "error", "crit"] as const;
export type Level = (typeof LEVELS)[number];

const LONG_NAMES: Record<string, Level> = { information: "info", warning: "warn", critical: "crit" };

export interface LogSettings {
  timezone: string;
  logLevel: Level;
}

export function toLevel(given: unknown): Level | undefined {
  const name = typeof given === "string" ? given.toLowerCase() : "";
  return LEVELS.find((level) => level === name || level === LONG_NAMES[name]);
}

/** ISO 8601, with the zone's offset. Throws for a zone that does not exist. */
export function timeIn(timeZone: string, time = new Date()): string {
  const zone = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" }).format(time);
  const [offset = "+00:00", hours = "0", minutes = "0"] = /([+-]\d\d):(\d\d)$/.exec(zone) ?? [];
  const shift = Number(hours) * 60 + Number(minutes) * (offset.startsWith("-") ? -1 : 1);
  return new Date(time.getTime() + shift * 60_000).toISOString().slice(0, 19) + offset;
}

export function log({ timezone, logLevel }: LogSettings, level: Level, message: string): void {
  if (LEVELS.indexOf(level) < LEVELS.indexOf(logLevel)) return;
  console.error(`${timeIn(timezone)} ${level.toUpperCase().padEnd(5)} ${printable(message)}`);
}
