import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test, vi } from "vitest";
import { absolutePath, isFileUrl } from "../../../src/core/support/paths";
import { isWindows } from "../../helpers/system";
import { thrown } from "../../helpers/tree";

test.each([
  // On Windows that is a shared folder.
  ...(isWindows ? [] : ["file://host/x", new URL("file://host/x")].map((url) => [url, "names a host"])),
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
  const file = path.resolve("/a b/.env");
  const foreign = { protocol: "file:", href: pathToFileURL(file).href };
  expect(isFileUrl(foreign)).toBe(true);
  expect(absolutePath(foreign)).toBe(file);
  expect(absolutePath(foreign.href.replace("//", "//localhost"))).toBe(file);
});

test.each([undefined, null, "file:///a", new URL("https://example.com"), { protocol: "file:" }])(
  "%s is no file URL",
  (given) => expect(isFileUrl(given)).toBe(false),
);

test("a relative path counts from process.cwd(), which an absolute one does not ask for", () => {
  const [a, pretend] = [path.resolve("/a"), path.resolve("/pretend")];
  const cwd = vi.spyOn(process, "cwd").mockReturnValue(pretend);
  expect([absolutePath(a), absolutePath("b", a)]).toEqual([a, path.join(a, "b")]);
  expect(cwd).not.toHaveBeenCalled();
  expect([absolutePath(""), absolutePath("b", "a")]).toEqual([pretend, path.join(pretend, "a/b")]);
  cwd.mockRestore();
});
