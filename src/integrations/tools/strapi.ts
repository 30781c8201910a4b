import type { Tool } from "./tool";

const ENV = "@strapi/utils#env";

export const strapi: Tool = {
  name: "Strapi",
  packages: ["@strapi/strapi"],
  ownKeys: /^(?:STRAPI_|JWT_SECRET$)/,
  source: {
    // Each file of its configuration exports a function that is given `{ env }`.
    argument: { name: "env", is: ENV },
    getters: [
      { calls: [ENV, ...["int", "float", "bool", "json", "array", "date"].map((type) => `${ENV}.${type}`)] },
      { calls: [`${ENV}.oneOf`], fallback: 2 },
    ],
  },
};
