// Keeps Ctrl-C from ending the process between two files that must change together.

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Node runs a signal's listener only when synchronous work is over, so a listener is all it takes to put one off.
 * The signal then has its usual effect. A program that listens for it itself already waits in this way.
 */
export function holdSignalsDuring<Result>(work: () => Result): Result {
  const held = SIGNALS.filter((signal) => !process.listenerCount(signal));
  const release = (): void => {
    for (const signal of held) process.off(signal, deliver);
  };
  const deliver = (signal: NodeJS.Signals): void => {
    release();
    if (!process.listenerCount(signal)) process.kill(process.pid, signal);
  };
  for (const signal of held) process.on(signal, deliver);
  try {
    return work();
  } finally {
    // The event loop looks for signals once between two immediates.
    setImmediate(() => setImmediate(release));
  }
}
