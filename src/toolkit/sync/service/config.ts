// Reads sync.json. No error shows a value from it, as an address may be signed.
import path from "node:path";
import { readText } from "../../../core/safe-writes/files";
import { attempt } from "../../../core/safe-writes/system";
import { EnvtreeError } from "../../../core/support/errors";
import { absolutePath } from "../../../core/support/paths";
import { didYouMean } from "../../../core/support/suggest";
import { isRecord } from "../../../core/support/values";
import { type LogSettings, timeIn, toLevel } from "./log";

export interface Service {
  name: string;
  repositoryEnvUrl: string;
  localEnvPath: string;
  tokenEnv: string | undefined;
}

export interface ServiceConfig extends LogSettings {
  services: Service[];
  checkInterval: number;
  saveBackupFile: boolean;
  keepBackups: number;
}

/** What a field must be, and its checked value or undefined. */
type ConfigField<Value> = [expects: string, read: (given: unknown) => Value | undefined];
type Fields<Shape> = { [Name in keyof Shape]: ConfigField<Shape[Name]> };

const DEFAULTS = {
  checkInterval: 3600,
  saveBackupFile: true,
  keepBackups: 10,
  timezone: "UTC",
  logLevel: "info",
} as const;

const toText = (given: unknown): string | undefined =>
  typeof given === "string" && /^[^\0\n]+$/.test(given) ? given : undefined;

/** `warn` hears of fields that mean nothing here. They are no error, so that other tools can share the file. */
export function readConfig(file: string, warn: (message: string) => void): ServiceConfig {
  const invalid = (message: string): EnvtreeError => new EnvtreeError("INVALID_CONFIG", message, { file });

  function readFields<Shape>(given: unknown, fields: Fields<Shape>, prefix: string): Shape {
    if (!isRecord(given)) throw invalid(`${prefix.slice(0, -1) || "the config"} must be a JSON object.`);
    const names = Object.keys(fields);
    for (const name of Object.keys(given)) {
      if (!names.includes(name) && name !== "$schema")
        warn(`${file}: "${prefix}${name}" is ignored.${didYouMean(name, names)}`);
    }
    const entries = Object.entries<ConfigField<unknown>>(fields).map(([name, [expects, read]]) => {
      const value = given[name] ?? (DEFAULTS as Record<string, unknown>)[name];
      const checked = read(value);
      if (checked === undefined && (value !== undefined || name !== "tokenEnv"))
        throw invalid(`"${prefix}${name}" must be ${expects}.`);
      return [name, checked];
    });
    return Object.fromEntries(entries);
  }

  const service: Fields<Service> = {
    name: ["a name", toText],
    repositoryEnvUrl: ["an https:// or http:// address", (given) => toText(given)?.match(/^https?:\/\/.+/i)?.[0]],
    localEnvPath: ["a path", (given) => toText(given) && absolutePath(given as string, path.dirname(file))],
    tokenEnv: ["a variable's name", toText],
  };
  const config: Fields<ServiceConfig> = {
    services: [
      "a list of services",
      (given) =>
        Array.isArray(given) ? given.map((item, index) => readFields(item, service, `services[${index}].`)) : undefined,
    ],
    checkInterval: [
      "a number of seconds above 0",
      (given) => (typeof given === "number" && given > 0 ? given : undefined),
    ],
    saveBackupFile: ["true or false", (given) => (typeof given === "boolean" ? given : undefined)],
    keepBackups: [
      "a whole number from 1 up",
      (given) => (Number.isInteger(given) && Number(given) > 0 ? Number(given) : undefined),
    ],
    timezone: [
      "a time zone such as UTC or Europe/Paris",
      (given) => (attempt(() => timeIn(toText(given) ?? "")) ? toText(given) : undefined),
    ],
    logLevel: ["trace, debug, information, warning, error or critical", toLevel],
  };

  const text = readText(file).trimStart();
  // The parser's own message quotes the text.
  if (!attempt(() => JSON.parse(text))) throw invalid("is not valid JSON. Fix its syntax.");
  return readFields(JSON.parse(text), config, "");
}
