import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { check } from "../../../src/entries/schema";
import { findLeaks } from "../../../src/entries/secrets";
import { project } from "../../helpers/cli";

/** The tokens are put together here, so that no secret scanner takes this file for a leak. */
const random = (length) => createHash("sha512").update("seed").digest("base64").replace(/\W/g, "").slice(0, length);

function findingsFor(value) {
  const { shell, options } = project({ "package.json": "{}", ".env": `X=${value}\n`, ".env.example": "X=\n" });
  shell("git init -q && git add .");
  return [...check(options()).problems, ...findLeaks(options()).leaks].map(({ code }) => code);
}

test.each([
  ["Stripe", `sk_live_${random(24)}`],
  ["a Stripe webhook", `whsec_${random(32)}`],
  ["GitHub", `ghr_${random(36)}`],
  ["GitHub, fine-grained", `github_pat_${random(60)}`],
  ["GitLab", `glpat-${random(20)}`],
  ["Slack", `xoxs-2718-${random(24)}`],
  ["a Slack webhook", `https://hooks.slack.com/services/T04Q/B07R/${random(24)}`],
  ["npm", `npm_${random(36)}`],
  ["AWS", `AKIA${random(16).toUpperCase()}`],
  ["OpenAI", `sk-${random(48)}`],
  ["Anthropic", `sk-ant-${random(60)}`],
  ["SendGrid", `SG.${random(22)}.${random(43)}`],
  ["GitLab, inside a header", `"Bearer glpat-${random(20)}"`],
  ["GitLab, as the user of an address", `https://glpat-${random(20)}@gitlab.com/acme/shop.git`],
])("a tracked token of %s is a secret to both check and find-leaks", (_vendor, token) => {
  expect(findingsFor(token)).toEqual(["TRACKED_FILE", "SECRET_FILE"]);
});

test.each([`glpat-${"x".repeat(20)}`, "npm_config_cache", "sk-SK"])("%s is a secret to neither", (value) => {
  expect(findingsFor(value)).toEqual([]);
});
