// SDKs, and the keys that each reads by itself.
import type { Tool } from "./tool";

const ROWS: [packages: [string, ...string[]], ownKeys: RegExp][] = [
  [["@opentelemetry/*", "@vercel/otel"], /^OTEL_/],
  [["@aws-sdk/*", "aws-sdk"], /^AWS_(?:ACCESS_KEY_ID|SECRET_ACCESS_KEY|SESSION_TOKEN|REGION|PROFILE|ENDPOINT_URL\w*)$/],
  [["@google-cloud/*", "google-auth-library", "firebase-admin"], /^GOOGLE_(?:APPLICATION_CREDENTIALS|CLOUD_PROJECT)$/],
  [["next-auth", "@auth/*"], /^NEXTAUTH_|^AUTH_(?:SECRET|URL|TRUST_HOST|REDIRECT_PROXY_URL|\w+_(?:ID|SECRET|ISSUER))$/],
  [["better-auth"], /^BETTER_AUTH_(?:SECRET|URL)$/],
  [["@clerk/*"], /^(?:NEXT_PUBLIC_)?CLERK_/],
  [["@sentry/*"], /^SENTRY_(?:DSN|AUTH_TOKEN|ORG|PROJECT|RELEASE|ENVIRONMENT)$/],
  [["openai", "@ai-sdk/openai"], /^OPENAI_(?:API_KEY|BASE_URL)$/],
  [["@anthropic-ai/sdk", "@ai-sdk/anthropic"], /^ANTHROPIC_API_KEY$/],
  [["ai"], /^AI_GATEWAY_API_KEY$/],
  [["@upstash/redis"], /^UPSTASH_REDIS_REST_(?:URL|TOKEN)$/],
  [["@vercel/blob"], /^BLOB_READ_WRITE_TOKEN$/],
  [["@trigger.dev/sdk"], /^TRIGGER_(?:SECRET_KEY|API_URL)$/],
  [["pg", "postgres"], /^PG(?:HOST|PORT|USER|PASSWORD|DATABASE)$/],
  [["@vercel/postgres"], /^POSTGRES_URL(?:_NON_POOLING)?$/],
  [["@vercel/kv"], /^KV_REST_API_(?:URL|TOKEN)$/],
  [["@vercel/edge-config"], /^EDGE_CONFIG$/],
  [["@upstash/qstash", "@upstash/workflow"], /^QSTASH_/],
  [["newrelic"], /^NEW_RELIC_/],
  [["dd-trace"], /^DD_/],
  [["langchain", "langsmith", "@langchain/*"], /^LANG(?:CHAIN|SMITH)_/],
  [["inngest"], /^INNGEST_/],
  [["uploadthing"], /^UPLOADTHING_/],
  [["resend"], /^RESEND_API_KEY$/],
  [["cloudinary"], /^CLOUDINARY_URL$/],
  [["@ai-sdk/google"], /^GOOGLE_GENERATIVE_AI_API_KEY$/],
  [["@ai-sdk/azure"], /^AZURE_(?:API_KEY|RESOURCE_NAME)$/],
  [["@google/genai"], /^GEMINI_API_KEY$|^GOOGLE_(?:API_KEY|CLOUD_(?:LOCATION|PROJECT)|GENAI_USE_\w+)$/],
  [
    ["langfuse", "langfuse-*", "@langfuse/*"],
    /^LANGFUSE_(?:(?:PUBLIC|SECRET)_KEY|BASE_?URL|RELEASE|TRACING_ENVIRONMENT)$/,
  ],
  [["@chat-adapter/slack"], /^SLACK_(?:(?:APP|BOT)_TOKEN|CLIENT_(?:ID|SECRET)|ENCRYPTION_KEY|SIGNING_SECRET)$/],
  [["@chat-adapter/telegram"], /^TELEGRAM_(?:BOT_(?:TOKEN|USERNAME)|WEBHOOK_SECRET_TOKEN|ALLOWED_USER_IDS)$/],
  [["@chat-adapter/whatsapp"], /^WHATSAPP_(?:(?:ACCESS|VERIFY)_TOKEN|APP_SECRET|BOT_USERNAME|PHONE_NUMBER_ID)$/],
  [["chat-adapter-sendblue"], /^SENDBLUE_(?:API_(?:KEY|SECRET)|FROM_NUMBER|WEBHOOK_SECRET)$/],
  [["oci-*"], /^OCI_(?:CONFIG_FILE|REGION)$/],
  [
    ["@sveltejs/adapter-node"],
    /^(?:HOST|PORT|ORIGIN|SOCKET_PATH|BODY_SIZE_LIMIT|XFF_DEPTH|(?:ADDRESS|HOST|PORT|PROTOCOL)_HEADER|(?:IDLE|SHUTDOWN)_TIMEOUT)$/,
  ],
];

/** Most SDKs that have no row read their credentials from such a key, whose first word is the name of their maker. */
export const CUSTOMARY_SDK_KEY =
  /^[A-Z\d]+_(?:(?:API|ACCESS|AUTH)_(?:KEY|TOKEN)|TOKEN|KEY|API_SECRET|(?:API|BASE)_URL)$/;

export const SDKS: Tool[] = ROWS.map(([packages, ownKeys]) => ({ name: packages[0], packages, ownKeys }));
