import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const reactRouter: Tool = {
  name: "React Router",
  packages: ["@react-router/dev"],
  programs: ["react-router", "react-router-serve"],
  modeOf: modesFrom({ defaults: { development: "dev", production: "build react-router-serve" }, flags: "--mode -m" }),
};
