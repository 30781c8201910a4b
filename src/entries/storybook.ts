export { type StorybookOptions, storybookEnv } from "../frameworks/storybook";
