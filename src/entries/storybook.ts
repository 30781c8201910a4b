export { type StorybookOptions, storybookEnv } from "../integrations/adapters/storybook";
