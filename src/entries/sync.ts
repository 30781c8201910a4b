export type { SyncOptions } from "../sync/options";
export { type SyncReport, type SyncResult, sync } from "../sync/sync";
