import { preload } from "./src/core/loader/preload";

preload(process.argv);

// biome-ignore lint/complexity/noUselessEmptyExport: without it, the ES build wraps every module as if for CommonJS
export {};
