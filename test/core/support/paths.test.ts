import { expect, test, vi } from "vitest";
import { absolutePath, isFileUrl } from "../../../src/core/support/paths";
import { thrown } from "../../helpers/tree";

test.each([
  ["file://host/x", "names a host"],
  [new URL("file://host/x"), "names a host"],
  ["file://user:hunter2@host/x", "is malformed"],
  ["file:///a%2Fb", "is malformed"],
  ["file:///a%zz", "is malformed"],
  ["file:///a%00", "is malformed"],
])("%s is refused, and not shown", (url, fault) => {
  const error = thrown(() => absolutePath(url));
  expect(error).toMatchObject({ code: "INVALID_OPTION", message: expect.stringContaining(`a file: URL ${fault}.`) });
  expect(error.message).not.toContain(String(url));
  expect(error.cause).toBeUndefined();
});

test("a file URL of another realm is taken", () => {
  const foreign = { protocol: "file:", href: "file:///a%20b/.env" };
  expect(isFileUrl(foreign)).toBe(true);
  expect(absolutePath(foreign)).toBe("/a b/.env");
  expect(absolutePath("file://localhost/a")).toBe("/a");
});

test.each([undefined, null, "file:///a", new URL("https://example.com"), { protocol: "file:" }])(
  "%s is no file URL",
  (given) => expect(isFileUrl(given)).toBe(false),
);

test("a relative path counts from process.cwd(), which an absolute one does not ask for", () => {
  const cwd = vi.spyOn(process, "cwd").mockReturnValue("/pretend");
  expect([absolutePath("/a"), absolutePath("b", "/a")]).toEqual(["/a", "/a/b"]);
  expect(cwd).not.toHaveBeenCalled();
  expect([absolutePath(""), absolutePath("b", "a")]).toEqual(["/pretend", "/pretend/a/b"]);
  cwd.mockRestore();
});
