// Node and the programs that hand their `-r` and `--import` on to it.

export const PRELOADING_PROGRAMS = "node tsx ts-node ts-node-dev tsnd nodemon babel-node mocha tape".split(" ");

/** A word of such a command that makes it start Node again when a file changes. */
export const RESTARTS_NODE = /^(?:nodemon|ts-node-dev|tsnd|watch|-w|--watch(?:-path.*)?)$/;

/** Node and its loaders read these variables as they start, which is before a preload can set them. */
export const READ_AS_NODE_STARTS = /^(?:NODE_(?!ENV$)|TS_NODE_|TSX_|UV_)/;
