import { expect, test } from "vitest";
import { EnvText } from "../../../src/core/edit/env-text";

test.each([
  ["only the named key", "A=9\nB=2\n", "A=9\nB=2\n"],
  ["another key's value", "A=9\nB=3\n", undefined],
  ["which keys there are", "A=9\nB=2\nC=3\n", undefined],
])("an edit that changes %s", (_, text, result) => {
  const envText = new EnvText("A=1\nB=2\n");
  const edited = envText.tryEdit([{ start: 0, end: envText.text.length, text }], new Map([["A", "9"]]));
  expect(edited?.text).toBe(result);
});
