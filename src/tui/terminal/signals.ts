// Ink listens for most signals that end a process. Where it is the only listener it raises the signal again, which
// ends holi with the screen still taken and the path unsaved. So each of them needs a listener of ours.

const usualEndings: readonly NodeJS.Signals[] = ['SIGTERM', 'SIGHUP', 'SIGINT', 'SIGQUIT'];

/** Some are two names of one signal, whose listeners Node keeps apart. A name that a system lacks is never heard. */
const rareEndings: readonly NodeJS.Signals[] = [
  'SIGABRT',
  'SIGALRM',
  'SIGIO',
  'SIGIOT',
  'SIGPOLL',
  'SIGPWR',
  'SIGSTKFLT',
  'SIGSYS',
  'SIGTRAP',
  'SIGUNUSED',
  'SIGUSR2',
  'SIGVTALRM',
  'SIGXCPU',
];

/**
 * The signals that end the debugger. Ask before Ink starts: a rare one that has a listener by then has been given
 * another use, as by Node's `--heapsnapshot-signal`.
 */
export function endingSignals(): NodeJS.Signals[] {
  return [...usualEndings, ...rareEndings.filter((name) => process.listenerCount(name) === 0)];
}

/**
 * Lets a write past the limit on a file's size fail with an error, as it does in Node without Ink. This is never
 * undone: once its last listener has gone the signal kills, and the path is saved after a crash with Ink gone.
 */
export function ignoreFileSizeSignal(): void {
  process.on('SIGXFSZ', () => {});
}
