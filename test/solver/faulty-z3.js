// The real solver thread, except that the scripts `crash`, `exit` and `hang` do as they say.
import { workerData } from 'node:worker_threads';

const listen = workerData.port.on.bind(workerData.port);
workerData.port.on = (event, evaluate) =>
  listen(event, (script) => {
    if (script === 'crash') throw new Error('on purpose');
    if (script === 'exit') process.exit(1);
    while (script === 'hang');
    evaluate(script);
  });

await import('#z3-worker');
