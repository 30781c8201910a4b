import { dotenv } from "./dotenv";
import { dotenvCli } from "./dotenv-cli";
import { dotenvMono } from "./dotenv-mono";
import { dotenvx } from "./dotenvx";
import { envCmd } from "./env-cmd";
import type { Loader } from "./loader";

/** Where two have a program of the same name and the repository installs neither, the first is meant. */
export const LOADERS: readonly Loader[] = [dotenvCli, dotenvMono, dotenvx, envCmd, dotenv];

/** Packages that load .env files too. init lists their uses, and translates none. */
export const OTHER_LOADERS = ["dotenv-flow", "dotenv-expand"];
