export { decrypt } from "../toolkit/encrypt/decrypt";
export { encrypt } from "../toolkit/encrypt/encrypt";
export type {
  DecryptOptions,
  EncryptOptions,
  RotateOptions,
  SecretFileOptions,
  SecretFileResult,
  SecretFilesReport,
} from "../toolkit/encrypt/options";
export { rotate } from "../toolkit/encrypt/rotate";
export { type FindLeaksOptions, findLeaks, type Leak, type LeakReport } from "../toolkit/leaks/find-leaks";
export type { LeakEncoding } from "../toolkit/leaks/matching/encodings";
export { createRedactor, type RedactorOptions } from "../toolkit/leaks/redactor";
