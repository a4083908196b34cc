// Stands in for string-width in the bundle. Compiling its emoji pattern is the largest cost of starting a thread, and
// matching it a large cost of each frame. ASCII and the debugger's own signs never need it.

const styleCode = new RegExp(`${'\x1b'}\\[\\d+m`, 'g');
/** Each of these is one column wide, and no part of a cluster. */
const narrow = /^[ -~·×•…←-↓↻∀-⋿─-╿▶◀◆○●✓✗❯]*$/;

export function isNarrow(text) {
  return narrow.test(text.replace(styleCode, ''));
}

export default function stringWidth(text, options) {
  const plain = text.replace(styleCode, '');
  return narrow.test(plain) ? plain.length : require('string-width').default(text, options);
}
