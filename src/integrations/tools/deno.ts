import type { Tool } from "./tool";

export const deno: Tool = {
  name: "Deno",
  packages: ["deno"],
  source: {
    getters: [{ calls: ["Deno.env.get", "Deno.env.has"] }],
    returnsEnvironment: ["Deno.env.toObject"],
  },
};
