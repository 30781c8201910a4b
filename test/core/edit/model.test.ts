// Random operations on random documents, against a plain object and dotenv's own parser.
import dotenv from "dotenv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { EnvDocument } from "../../../src/entries/edit";
import { anyText, awkwardValue, documentText, documentKey as key, rounds, runs } from "../../helpers/arbitraries";

const value = awkwardValue.map((text) => text.replaceAll("$", ""));
const at = fc.oneof(
  fc.constantFrom("top", "bottom", "smart", { section: "s" }),
  fc.record({ before: key }),
  fc.record({ after: key }),
);
const setOptions = fc.record(
  { at, comment: value, export: fc.boolean(), ifMissing: fc.boolean(), onlyExisting: fc.boolean(), spacing: fc.nat(2) },
  { requiredKeys: [] },
);
const formatOptions = fc.record({ sort: fc.boolean(), group: fc.boolean() });
const call = (method, ...args) => fc.tuple(fc.constant(method), ...args);
const operation = fc.oneof(
  call("set", key, value, setOptions),
  call("setMany", fc.dictionary(key, value), setOptions),
  call("remove", key),
  call("rename", key, key, fc.record({ overwrite: fc.boolean() })),
  call("addComment", awkwardValue, fc.record({ at })),
  call("addBlank", fc.record({ at })),
  call("merge", documentText, fc.record({ overwrite: fc.boolean() })),
  call("format", formatOptions),
);

/** Each changes the model, and gives the keys whose lines the operation may touch. */
const MODEL = {
  set: (model, name, text, options) => MODEL.setMany(model, { [name]: text }, options),
  setMany(model, record, { ifMissing, onlyExisting }) {
    const names = Object.keys(record).filter((name) => (name in model ? !(ifMissing && model[name]) : !onlyExisting));
    for (const name of names) model[name] = record[name];
    return names;
  },
  remove(model, name) {
    delete model[name];
    return [name];
  },
  rename(model, from, to) {
    const moved = model[from];
    delete model[from];
    model[to] = moved;
    return [from, to];
  },
  addComment: () => [],
  addBlank: () => [],
  merge: (model, text, { overwrite }) => {
    const taken = Object.entries(dotenv.parse(text)).filter(([name]) => overwrite || !(name in model));
    return MODEL.setMany(model, Object.fromEntries(taken), {});
  },
  format: () => undefined,
};

function isSubsequence(lines, within) {
  let found = 0;
  for (const line of within) if (line === lines[found]) found++;
  return found >= lines.length;
}

test("after each operation dotenv reads the expected values, and all other lines are unchanged", () => {
  const counts = { done: 0, refused: 0 };
  const property = fc.property(documentText, fc.array(operation, { minLength: 4 }), (text, operations) => {
    const document = EnvDocument.parse(text);
    const model = dotenv.parse(text);
    for (const [method, ...args] of operations) {
      const [before, linesBefore] = [document.toString(), document.lines()];
      try {
        document[method](...args);
      } catch (error) {
        expect(error.code).toMatch(/^(KEY_NOT_FOUND|KEY_EXISTS|INVALID_VALUE|UNSAFE_EDIT)$/);
        expect(document.toString()).toBe(before);
        if (!error.code.startsWith("KEY")) counts.refused++;
        continue;
      }
      counts.done++;
      const touched = MODEL[method](model, ...args);
      expect(dotenv.parse(document.toString(), { fast: true })).toEqual(model);
      if (!touched) continue;
      const others = linesBefore.filter((line) => !touched.includes(line.key)).map(({ raw }) => raw);
      const after = document.lines().map(({ raw }) => raw);
      expect(isSubsequence(others, after), JSON.stringify([others, after])).toBe(true);
    }
  });
  fc.assert(property, runs(1000));
  expect(counts.refused).toBeLessThan(counts.done / 20);
});

test("format is idempotent, and keeps every definition and comment", () => {
  const property = fc.property(fc.oneof(documentText, anyText), formatOptions, (text, options) => {
    const document = EnvDocument.parse(text);
    const content = () =>
      document
        .lines()
        .filter(({ type, comment }) => type !== "blank" && !(type === "comment" && /^[A-Z.-]+$/.test(comment)))
        .map(({ type, key, quote, value, comment }) => JSON.stringify([type, key, quote, value, comment]))
        .sort();
    const before = content();
    try {
      document.format(options);
    } catch (error) {
      fc.pre(error.code !== "UNSAFE_EDIT");
      throw error;
    }
    const once = document.toString();
    expect(dotenv.parse(once, { fast: true })).toEqual(dotenv.parse(text, { fast: true }));
    expect(content()).toEqual(before);
    expect(document.format(options).toString()).toBe(once);
  });
  fc.assert(property, runs(4000));
});

// A quadratic pass would not end at this size.
test(`setMany, merge and format take ${rounds(100_000)} keys`, () => {
  const record = (prefix) =>
    Object.fromEntries(Array.from({ length: rounds(100_000) / 2 }, (_, n) => [`P${n % 900}_${prefix}${n}`, n]));
  const other = EnvDocument.parse().setMany(record("B"), { comment: "note" });
  const document = EnvDocument.parse().setMany(record("A")).merge(other).setMany(record("A"), { at: "smart" });
  expect(document.format({ sort: true, group: true }).keys()).toHaveLength(rounds(100_000));
});
