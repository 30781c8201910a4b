interface DenoGlobals {
  Deno?: { permissions: { querySync(permission: { name: "env" }): { state: string } } };
}

/** Deno may allow a program only the variables that it names. Looking at another then throws, or asks the user. */
export function mayReadAnyVariable(): boolean {
  const { Deno } = globalThis as DenoGlobals;
  return !Deno || Deno.permissions.querySync({ name: "env" }).state === "granted";
}
