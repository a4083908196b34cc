import { workerData } from 'node:worker_threads';
import { type Line, type Reply, type Request, Signal } from './protocol.js';

// The EVM is asynchronous, and the searches are not. So it has this thread, and they wait for it.

const { port, signal } = workerData as Line;

function raise(state: number): void {
  Atomics.store(signal, 0, state);
  Atomics.notify(signal, 0);
}

// The thread that waits for us is blocked, and would not see an `exit` event.
process.on('exit', () => raise(Signal.dead));

// Loaded here, so that a fault in loading gives a reply like any other fault.
const loading = import('./run-play.js');
loading.catch(() => {});

port.on('message', async ({ play, binaries }: Request) => {
  const reply: Reply = await loading
    .then(({ runPlay }) => runPlay(play, binaries))
    .catch((thrown) => ({ disagreement: `the EVM could not run the play (${String(thrown).split('\n')[0]})` }));
  port.postMessage(reply);
  raise(Signal.idle);
});
