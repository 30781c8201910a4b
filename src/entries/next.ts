export { type NextConfigFunction, withEnvtree } from "../integrations/adapters/next/with-envtree";
