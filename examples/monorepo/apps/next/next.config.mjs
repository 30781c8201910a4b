import { withEnvtree } from "envtree/next";

export default withEnvtree({ experimental: { agentUpgrade: false } });
