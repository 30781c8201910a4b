import { expect, test } from "vitest";
import { sync } from "../../../src/entries/sync";
import { resolve } from "../../../src/index";
import { tree } from "../../helpers/tree";

test.each([
  { strategy: "cascade", written: "# URL=\nOWN=\n", url: "http://shop.test" },
  { strategy: "winner", written: "URL=\nOWN=\n", url: "" },
])(
  "a package's blank hides no value that the same sync gives the root, under $strategy",
  async ({ strategy, written, url }) => {
    const { options, read } = tree({
      "package.json": JSON.stringify({ workspaces: ["web"], envtree: { strategy } }),
      ".env.example": "URL=http://shop.test\n",
      "web/package.json": "{}",
      "web/.env.example": "URL=\nOWN=\n",
    });
    await sync(options({ workspace: true }));
    expect([read("web/.env"), resolve(options({ cwd: "web" })).env.URL]).toEqual([written, url]);
  },
);
