import { parse } from "dotenv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { EnvText } from "../../../src/core/edit/env-text";
import { sync } from "../../../src/entries/sync";
import { blocksByKey } from "../../../src/toolkit/sync/key-blocks";
import { reconcile } from "../../../src/toolkit/sync/reconcile";
import { anyText, documentText, runs } from "../../helpers/arbitraries";
import { tree } from "../../helpers/tree";

const switches = (...names) => fc.record(Object.fromEntries(names.map((name) => [name, fc.boolean()])));
const example = documentText.map((text) => `${text}\nLAST=1\n`);
const step = (target, source, steps) => String(reconcile(new EnvText(target), [new EnvText(source)], steps));

test("on disk, no value changes and a second run changes nothing", async () => {
  const { options, write, read } = tree();
  const property = fc.asyncProperty(
    documentText,
    example,
    switches("comments", "commented", "group"),
    async (target, source, steps) => {
      write({ ".env": target, ".env.example": source });
      await sync(options({ ...steps, backup: false }));
      expect(parse(read())).toMatchObject(parse(target));
      expect((await sync(options(steps))).changed).toBe(false);
    },
  );
  await fc.assert(property, runs(150));
});

test("every mix of steps gives the expected values, once and for all", () => {
  const allSteps = switches("comments", "commented", "group", "prune");
  const property = fc.property(
    documentText,
    example,
    fc.option(documentText),
    allSteps,
    (target, source, apply, given) => {
      const steps = { ...given, overrides: apply === null ? undefined : new EnvText(apply) };
      const once = step(target, source, steps);
      const [ours, theirs] = [target, source].map((text) => blocksByKey(new EnvText(text)));
      const kept = Object.entries(parse(target)).filter(([key]) => !steps.prune || theirs.has(key));
      const added = Object.entries(parse(source)).filter(([key]) => !steps.commented && !ours.has(key));
      expect(parse(once)).toEqual({ ...Object.fromEntries([...added, ...kept]), ...parse(apply ?? "") });
      expect(step(once, source, steps)).toBe(once);
    },
  );
  fc.assert(property, runs(4000));
});

test("whatever a source holds, commented keys change no value", () => {
  const property = fc.property(documentText, anyText, (target, source) => {
    const steps = { commented: true, comments: true };
    const once = step(target, source, steps);
    expect(parse(once)).toEqual(parse(target));
    expect(step(once, source, steps)).toBe(once);
  });
  fc.assert(property, runs(4000));
});

test("an example gains empty keys only", () => {
  const property = fc.property(documentText, documentText, (target, source) => {
    const lines = step(target, source, { toExample: true }).split(/\r?\n/);
    const isOld = (line) => target.split(/\r?\n/).includes(line);
    expect(lines.filter((line) => !isOld(line) && !/^(?:[\w.]+=)?$/.test(line))).toEqual([]);
    expect(parse(lines.join("\n"))).toMatchObject(parse(target));
  });
  fc.assert(property, runs(2000));
});
