export { type EnvtreePlugin, envtree } from "../frameworks/vite";
