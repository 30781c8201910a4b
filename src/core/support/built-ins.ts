// Built-in modules that a plain load does not need. An import would load them at every start.

export const nodeChildProcess = (): typeof import("node:child_process") =>
  process.getBuiltinModule("node:child_process");

export const nodeCrypto = (): typeof import("node:crypto") => process.getBuiltinModule("node:crypto");

export const nodeOs = (): typeof import("node:os") => process.getBuiltinModule("node:os");

export const nodeUrl = (): typeof import("node:url") => process.getBuiltinModule("node:url");
