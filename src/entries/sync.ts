export type { SyncOptions } from "../toolkit/sync/options";
export { type SyncReport, type SyncResult, sync } from "../toolkit/sync/sync";
