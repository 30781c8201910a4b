import { expect, test } from "vitest";
import { looksSecret } from "../../../src/core/secrets/classify";

const RANDOM = "q8Zr2LmX0vTn5KdW7sYb3HcJ";

test.each([
  ["DB_PASSWORD", "hunter-two", true],
  ["AWS_SECRET_ACCESS_KEY", `/${RANDOM}`, true],
  ["MAILER_KEY", RANDOM, true],
  ["HASH_SALT", RANDOM, true],
  ["DATABASE_URL", `postgres://app:${RANDOM}@db.acme.io/app`, true],
  ["PGPASSWORD", "hunter-two", true],
  ["GPG_PASSPHRASE", "correct horse", true],
  ["API_KEY_STAGING", RANDOM, true],
  ["CHAT_WEBHOOK_URL", `https://hooks.acme.io/T1/${RANDOM}`, true],
  ["ORDER_WEBHOOK_URL", "https://acme.io/api/order-payment-notifications", false],
  ["SECRETARY_EMAIL", "office@acme.io", false],
  ["PWD", "/Users/me/e2e-i18n", false],
  ["SECRETS_ENABLED", "true", false],
  ["API_TOKEN", "3600", false],
  ["DB_SECRET_ARN", `arn:aws:${RANDOM}`, false],
  ["GOOGLE_APPLICATION_CREDENTIALS", "./keys/Account.json", false],
  ["STRIPE_PUBLISHABLE_KEY", RANDOM, false],
  ["CACHE_KEY", "storefront-pages-v2-2024", false],
])("%s=%s looks secret: %s", (key, value, verdict) => {
  expect(looksSecret(key, value)).toBe(verdict);
});
