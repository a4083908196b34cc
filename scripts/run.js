// Runs a TypeScript file of bench/ or scripts/, which Node 20 cannot do by itself.
import { basename } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const [entry] = process.argv.splice(2, 1);
// Inside the package, so that the bundle finds its dependencies and the built workers.
const outfile = fileURLToPath(new URL(`../.cache/${basename(entry)}.js`, import.meta.url));
await build({ entryPoints: [entry], outfile, bundle: true, packages: 'external', format: 'esm', platform: 'node' });
await import(pathToFileURL(outfile).href);
