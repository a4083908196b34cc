// Makes docs/screen.svg from the built program in a real terminal: npm run picture
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { hasTmux, quoted, Tmux } from '../test/tui/tmux.js';
import { screenToSvg } from './screen-to-svg.js';

if (!hasTmux) {
  console.error('Making the picture needs tmux.');
  process.exit(2);
}
const width = 104;
const height = 25;
const command = quoted(process.execPath, resolve('bin/holi.js'), resolve('samples/dao.holi'), '-k', '3');
const tmux = new Tmux().start(command, width, height);
try {
  await tmux.waitFor('Your move');
  // Into the second `send`, where O can return or go deeper.
  tmux.type('1121');
  await tmux.waitFor(/call send\(m2\).*moves from now.*moves from now/s);
  writeFileSync('docs/screen.svg', screenToSvg(tmux.screen(true), width));
} finally {
  tmux.close();
}
