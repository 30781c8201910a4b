// Next calls a config function, but most of its plugins spread their argument, and a plain function spreads to nothing.
import { EnvtreeError } from "../../../core/support/errors";
import { isCalledByNext } from "./call-sites";

type ConfigFunction<Config, Result> = (phase: string, context: { defaultConfig: Config }) => Result;

/** What `await`, `import` and their transpiled forms ask of any value. */
const PROBES = ["then", "default", "__esModule"];

/**
 * A config function that takes on the config's properties when someone looks for them.
 * `prepare` runs before either use. It gets no phase when the config is read as an object.
 */
export function spreadableConfig<Config extends object>(
  given: ConfigFunction<Config, Config | Promise<Config>> | Config | Promise<Config>,
  prepare: (phase?: string) => void,
): ConfigFunction<Config, Promise<Config>> & Config {
  const assigned: Record<PropertyKey, unknown> = {};
  const call: ConfigFunction<Config, Promise<Config>> = async (phase, context) => {
    prepare(phase ?? "");
    const config = await (typeof given === "function" ? given(phase, context) : given);
    // A plugin may set properties on its argument and return that.
    return Object.keys(assigned).length ? { ...config, ...assigned } : config;
  };

  let isUnpacked: boolean | undefined;
  /** Whether the properties are there. They cannot be for a config that needs the phase, or time. */
  const unpack = (): boolean => {
    if (isUnpacked !== undefined || needsCall(given) || !Object.isExtensible(call)) return isUnpacked ?? false;
    prepare();
    const config = typeof given === "function" ? (given as () => Config | Promise<Config>)() : given;
    isUnpacked = !needsCall(config);
    if (isUnpacked) Object.defineProperties(call, Object.getOwnPropertyDescriptors({ ...config, ...assigned }));
    return isUnpacked;
  };

  const unpackedFor = (key: string | symbol): object => {
    const isSetting = typeof given === "function" ? typeof key === "string" && !PROBES.includes(key) : key in given;
    if (isSetting && !(key in call)) unpack();
    return call;
  };

  const get = (target: object, key: string | symbol): unknown => {
    // A config function has returned this one. Next would not call it, but does await it. To others it is no promise.
    if (key === "then" && isCalledByNext(get)) return (resolve: (config: object) => void) => resolve({ ...proxy });
    const value: unknown = Reflect.get(unpackedFor(key), key);
    // A plugin may change a part in place, and calling the config function again would make that part anew.
    if (value && typeof value === "object" && Object.hasOwn(target, key)) assigned[key] = value;
    return value;
  };

  const proxy = new Proxy(call, {
    get,
    has: (_, key) => Reflect.has(unpackedFor(key), key),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(unpackedFor(key), key),
    deleteProperty(_, key) {
      // Next takes an undefined setting as absent.
      assigned[key] = undefined;
      return Reflect.deleteProperty(unpackedFor(key), key);
    },
    set(target, key, value) {
      assigned[key] = value;
      return Reflect.set(target, key, value);
    },
    ownKeys(target) {
      // `Object.freeze` lists the keys too, and loses nothing.
      if (!unpack() && Object.isExtensible(target)) throw cannotSpread();
      return Reflect.ownKeys(target);
    },
  }) as typeof call & Config;
  return proxy;
}

function needsCall(config: object): boolean {
  if (typeof config !== "function") return "then" in config;
  return config.length > 0 || config.constructor.name === "AsyncFunction";
}

function cannotSpread(): EnvtreeError {
  return new EnvtreeError(
    "INVALID_OPTION",
    "the result of withEnvtree is used as an object, which would lose a config that is async or takes the phase. " +
      "Put withEnvtree outermost: withEnvtree(async (phase) => withOther(config)).",
  );
}
