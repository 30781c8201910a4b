import { fromArguments, resolveSettings } from "../resolve/options/settings";
import { resolveAndReport } from "../resolve/resolve";
import { EnvironmentWriter } from "./environment-writer";

export function preload(argv: readonly string[]): void {
  new EnvironmentWriter().apply(resolveAndReport(resolveSettings(fromArguments(argv))));
}
