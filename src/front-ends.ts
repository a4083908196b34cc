import { addFrontEnd } from './languages.js';
import { solidity } from './solidity/front-end.js';

// Every language at once, for callers that cannot wait for one to be loaded, such as the API's `parse`.

addFrontEnd(solidity);

export { choicesOf, loadProgram, requireProgram } from './languages.js';
