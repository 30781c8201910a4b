import { expect, test, vi } from "vitest";
import { print } from "../../../src/cli/output/stdout";
import { printable } from "../../../src/core/support/printable";
import { say } from "../../../src/core/support/stderr";
import { tokenize } from "../../../src/core/syntax/tokenizer";

const NAME = "Zq4_Lw8-Tb2nXc7kRv5mHd1sGj9fPy3uAe6oKi0Mt7x";

test("once a pasted key has been read, no way of printing shows it", () => {
  tokenize(`JWT=\n${NAME}=\n`, () => {});
  const stderr = vi.spyOn(console, "error").mockImplementation(() => {});
  const stdout = vi.spyOn(process.stdout, "write").mockImplementation(() => true);
  say(`${NAME}, ${NAME}.`);
  print(`\u001b[1m${NAME} JWT`);
  expect([stderr.mock.calls, stdout.mock.calls, printable(`a\n${NAME}`)]).toEqual([
    [["envtree: ********, ********."]],
    [["\u001b[1m******** JWT\n"]],
    "a\\n********",
  ]);
});
