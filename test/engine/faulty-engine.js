// The real engine thread, except that a library named `crash`, `exit`, `hang` or `hoard` does as it says in place of
// giving its report. Until then it tells only of failures.
import { parentPort } from 'node:worker_threads';

const faults = {
  crash() {
    throw new Error('on purpose');
  },
  exit: () => process.exit(1),
  hang() {
    for (;;);
  },
  // As in a search, most of what is made dies young. A heap that grows in leaps can take the process with it.
  hoard() {
    for (const hoard = []; ; ) hoard.push(Array.from({ length: 4 }, () => new Array(10_000).fill(0.5))[0]);
  },
};

const send = parentPort.postMessage.bind(parentPort);
let fault;
parentPort.postMessage = (reply) => {
  if (fault && reply.kind !== 'progress') fault();
  else if (!fault || reply.progress.latest?.verdict === 'fails') send(reply);
};

const listen = parentPort.on.bind(parentPort);
parentPort.on = (event, perform) =>
  listen(event, (request) => {
    fault = faults[request.input.files?.library.name];
    perform(request);
  });

await import('#engine-worker');
