// The shapes in which Next's plugins use a config. e2e/next.test.ts runs the real ones.
import { expect, test } from "vitest";
import { spreadableConfig } from "../../../src/integrations/adapters/next/config-function";
import { thrown } from "../../helpers/tree";

function wrap(config) {
  const phases = [];
  return { phases, wrapped: spreadableConfig(config, (phase) => phases.push(phase)) };
}

const CONFIG = { basePath: "/shop", name: "not the function's" };

test.each([CONFIG, () => CONFIG, async () => CONFIG, Promise.resolve(CONFIG)])(
  "%s is given back by a call",
  async (config) => {
    const { wrapped, phases } = wrap(config);
    const awaited = await wrapped;
    expect([typeof awaited, awaited.default, phases]).toEqual(["function", undefined, []]);
    expect(await Object.freeze(awaited)("phase", {})).toBe(CONFIG);
    expect(phases).toEqual(["phase"]);
  },
);

test.each([CONFIG, () => CONFIG])("%s can be spread or read, and is prepared once", (config) => {
  const spread = wrap(config);
  expect([{ ...spread.wrapped }, { ...spread.wrapped }, spread.phases]).toEqual([CONFIG, CONFIG, [undefined]]);
  const read = wrap(config);
  expect([read.wrapped.basePath, read.phases]).toEqual(["/shop", [undefined]]);
});

test.each([CONFIG, async () => CONFIG])("what a plugin sets on %s is kept", async (config) => {
  const { wrapped } = wrap(config);
  wrapped.basePath = "/set";
  expect(await wrapped("phase", {})).toEqual({ ...CONFIG, basePath: "/set" });
});

test.each([async () => CONFIG, (phase) => ({ phase }), () => Promise.resolve(CONFIG), Promise.resolve(CONFIG)])(
  "spreading %s is an error, and no silent loss",
  (config) => {
    expect(thrown(() => ({ ...wrap(config).wrapped })).message).toContain("Put withEnvtree outermost");
  },
);

const made = () => ({ basePath: "/shop", images: {} });

test.each([made(), made])("a plugin can test for, delete and change in place the settings of %s", async (config) => {
  expect(["basePath" in wrap(config).wrapped, Object.hasOwn(wrap(config).wrapped, "images")]).toEqual([true, true]);
  const { wrapped } = wrap(config);
  delete wrapped.basePath;
  wrapped.images.unoptimized = true;
  expect(await wrapped("phase", {})).toEqual({ images: { unoptimized: true } });
});
