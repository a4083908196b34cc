// Stands in for string-width in our own modules. Compiling its emoji pattern is the largest cost of starting a thread,
// and plain ASCII never needs it.
export default function stringWidth(text, options) {
  return /^[ -~]*$/.test(text) ? text.length : require('string-width').default(text, options);
}
