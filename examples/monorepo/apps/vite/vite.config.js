import { envtree } from "envtree/vite";
import { defineConfig } from "vite";

export default defineConfig({ plugins: [envtree()] });
