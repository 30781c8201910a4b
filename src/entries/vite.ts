export { type EnvtreePlugin, envtree } from "../integrations/adapters/vite";
