/** Programs that may start any script of a repository, by way of files that envtree does not read. */
export const OPAQUE_RUNNER = /^(?:(?:ba|da|z)?sh|make|just|task|moon|rush|lage|wireit)$|\.sh$/;
