type Cache<Key, Value> = Pick<Map<Key, Value>, "has" | "get"> & { set(key: Key, value: Value): unknown };

/** The cached value of a key, made on first use. */
export function remember<Key, Value>(cache: Cache<Key, Value>, key: Key, make: (key: Key) => Value): Value {
  if (!cache.has(key)) cache.set(key, make(key));
  return cache.get(key) as Value;
}

/** One object for the whole process, though each entry bundles its own copy of this code. */
export function processWide<Value>(name: string, make: () => Value): Value {
  const store = globalThis as unknown as Record<symbol, Value | undefined>;
  const key = Symbol.for(`envtree.${name}`);
  store[key] ??= make();
  return store[key];
}

/** A function that works out its answer once for each object that it is given. */
export function memoized<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const cache = new WeakMap<Key, Value>();
  return (key) => remember(cache, key, make);
}
