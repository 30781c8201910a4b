/** A file's own text. The tests get it from Vite, and the build from build/inlined.ts. */
declare module "*?raw" {
  const text: string;
  export default text;
}
