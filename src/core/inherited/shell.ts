export type Variables = Record<string, string | undefined>;

export type LookUp = (key: string) => string | undefined;

/** The variables that a load finds in its environment, whoever set them. */
export interface Shell extends LookUp {
  keys(): string[];
}

export function shellOf(variables: Variables = process.env): Shell {
  return shellFrom(
    (key) => (Object.hasOwn(variables, key) ? variables[key]?.toString() : undefined),
    () => Object.keys(variables),
  );
}

export function shellFrom(lookUp: LookUp, keys: () => string[]): Shell {
  return Object.assign((key: string) => lookUp(key), { keys });
}

export function shellWithout(shell: Shell, isHidden: (key: string) => boolean): Shell {
  return shellFrom((key) => (isHidden(key) ? undefined : shell(key)), shell.keys);
}

interface DenoGlobals {
  Deno?: { permissions: { querySync(permission: { name: "env" }): { state: string } } };
}

/** Deno may allow a program only the variables that it names. Looking at another then throws, or asks the user. */
export function mayReadAnyVariable(): boolean {
  const { Deno } = globalThis as DenoGlobals;
  return !Deno || Deno.permissions.querySync({ name: "env" }).state === "granted";
}
