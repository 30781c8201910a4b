// What loading does not need. The CommonJS build puts this in a file of its own, required at the first call.
export { removeValues, saveValues } from "./save";
export { watch } from "./watch";
