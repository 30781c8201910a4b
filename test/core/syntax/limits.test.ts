// Each input is just past its limit, so that without the limit the test fails and does not hang.
import { expect, test } from "vitest";
import { resolve } from "../../../src/index";
import { thrown, tree } from "../../helpers/tree";

const load = (text) => resolve(tree({ ".env": text }).options());

test.each([
  ["separators in one value", (count) => `A="${"x\u2028".repeat(count)}"`, 100],
  ["MiB of expanded text", (count) => `B=${"x".repeat(2 ** 20)}\nA=${"$B".repeat(count)}`, 16],
])("%s", (_, make, limit) => {
  expect(load(make(limit)).diagnostics).toEqual([]);
  expect(thrown(() => load(make(limit + 1))).code).toBe("LIMIT_EXCEEDED");
});
