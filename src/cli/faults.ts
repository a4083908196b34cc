import { InputError, type PlainDiagnostic } from '../core/diagnostic.js';
import { printable } from '../core/text.js';
import { FileError } from '../files/file-error.js';
import { Interrupted } from '../solver/solver.js';
import { ExitCode, UsageError } from './exit.js';
import { explain, warn } from './output.js';

/** Tells the user what went wrong. Gives the exit code, and the same news as JSON would. */
export function complain(thrown: unknown): { exit: ExitCode; diagnostics: PlainDiagnostic[] } {
  if (thrown instanceof InputError || thrown instanceof FileError) {
    return { exit: ExitCode.badInput, diagnostics: explain(thrown) };
  }
  if (thrown instanceof UsageError) {
    warn(`holi: ${printable(thrown.message)}`);
    return { exit: ExitCode.badInput, diagnostics: [] };
  }
  if (thrown instanceof Interrupted) {
    const message = `Undecided, because ${thrown.message}.`;
    warn(`holi: ${printable(message)}`);
    return {
      exit: ExitCode.undecided,
      diagnostics: [{ severity: 'warning', code: 'incomplete', line: 1, column: 1, message }],
    };
  }
  const details = thrown instanceof Error ? (thrown.stack ?? thrown.message) : String(thrown);
  warn('holi: This is a bug in holi. Please report it, with the file and these lines.');
  for (const line of details.split('\n')) warn(printable(line));
  const message = 'This is a bug in holi. Standard error has the details.';
  return { exit: ExitCode.bug, diagnostics: [{ severity: 'error', code: 'bug', line: 1, column: 1, message }] };
}

/** Gives the faults that no command can catch an exit code of ours. Node's own, 1, would say that an assertion fails. */
export function guardProcess(): void {
  process.stdout.on('error', onOutputError);
  // With nowhere to put warnings, the results are still wanted.
  process.stderr.on('error', () => {});
  process.on('uncaughtException', (thrown) => {
    // While the debugger is open it listens too, because it has a terminal to restore and a path to save.
    if (process.listenerCount('uncaughtException') === 1) process.exit(complain(thrown).exit);
  });
}

/** A reader that has seen enough, such as `head`, closes the pipe. That is no error, but work left undone is not safe. */
function onOutputError({ code, message }: NodeJS.ErrnoException): void {
  if (code === 'EPIPE' || code === 'EIO') process.exit(process.exitCode ?? ExitCode.undecided);
  warn(`holi: The output cannot be written: ${message}`);
  process.exit(ExitCode.badInput);
}
