import { resolveAloud } from "../resolve/aloud";
import { fromArguments, settle } from "../resolve/settings";
import { Applied } from "./applied";

export function preload(argv: readonly string[]): void {
  new Applied().apply(resolveAloud(settle(fromArguments(argv))).resolution.env);
}
