export { type NextConfigFunction, withEnvtree } from "../frameworks/next";
