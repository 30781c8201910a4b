import { preload } from "./src/loader/preload";

preload(process.argv);
