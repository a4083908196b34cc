// Draws what `tmux capture-pane -e` prints. Lines are drawn as paths, so that they join up in any font.

const cellWidth = 8.4;
const cellHeight = 18;
const margin = 14;

export interface Palette {
  readonly background: string;
  readonly foreground: string;
  /** Red, green, yellow, blue, magenta and cyan. */
  readonly colours: readonly string[];
}

export const darkPalette: Palette = {
  background: '#1b1e24',
  foreground: '#d8dee9',
  colours: ['#f07178', '#98c379', '#e5c07b', '#61afef', '#c792ea', '#56b6c2'],
};

interface Pen {
  readonly colour?: number;
  readonly bold?: boolean;
  readonly faint?: boolean;
  readonly underline?: boolean;
  readonly inverse?: boolean;
}

function withCode(pen: Pen, code: number): Pen {
  if (code === 0) return {};
  if (code >= 30 && code <= 39) return { ...pen, colour: code - 31 };
  const attribute = { 1: 'bold', 2: 'faint', 4: 'underline', 7: 'inverse' }[code];
  return attribute ? { ...pen, [attribute]: true } : pen;
}

/** Each from the top left of its cell, which is 8.4 by 18. */
const strokes: Readonly<Record<string, string>> = {
  '─': 'm0 9h8.4',
  '│': 'm4.2 0v18',
  '╭': 'm4.2 18v-5q0-4 4.2-4',
  '╮': 'm4.2 18v-5q0-4-4.2-4',
  '╰': 'm4.2 0v5q0 4 4.2 4',
  '╯': 'm4.2 0v5q0 4-4.2 4',
  '├': 'm4.2 0v18m0-9h4.2',
  '┤': 'm4.2 0v18m0-9h-4.2',
};

function draw(text: string, column: number, row: number, pen: Pen, palette: Palette): string {
  const x = (margin + column * cellWidth).toFixed(1);
  const y = margin + row * cellHeight;
  const width = (text.length * cellWidth).toFixed(1);
  const ink = palette.colours[pen.colour ?? -1] ?? palette.foreground;
  const opacity = pen.faint ? ' opacity=".55"' : '';
  const stroke = text.startsWith('─') ? `m0 9h${width}` : strokes[text];
  if (stroke) return `<path d="M${x} ${y}${stroke}" stroke="${ink}" fill="none"${opacity}/>`;
  const back = pen.inverse
    ? `<rect x="${x}" y="${y}" width="${width}" height="${cellHeight}" fill="${ink}" shape-rendering="crispEdges"/>`
    : '';
  const under = pen.underline ? `<path d="M${x} ${y + 16}h${width}" stroke="${ink}"/>` : '';
  if (text.trim() === '') return back + under;
  const look = `fill="${pen.inverse ? palette.background : ink}"${pen.bold ? ' font-weight="bold"' : ''}${opacity}`;
  const escaped = text.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return `${back}${under}<text x="${x}" y="${y + 13}" textLength="${width}" ${look}>${escaped}</text>`;
}

export function screenToSvg(capture: string, columns: number, palette: Palette = darkPalette): string {
  const rows = capture.replace(/\n$/, '').split('\n');
  let pen: Pen = {};
  const drawn = rows.map((text, row) => {
    let column = 0;
    let shapes = '';
    for (const [part, codes] of text.replaceAll('\x1b[', '\0').matchAll(/\0([\d;]*)m|─+|[!-~]+| +|./gu)) {
      if (codes === undefined) {
        shapes += draw(part, column, row, pen, palette);
        column += part.length;
      } else pen = codes.split(';').map(Number).reduce(withCode, pen);
    }
    return shapes;
  });
  const width = Math.ceil(columns * cellWidth) + 2 * margin;
  const height = rows.length * cellHeight + 2 * margin;
  const font = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14"';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ${font}>`,
    `<rect width="${width}" height="${height}" rx="8" fill="${palette.background}"/>`,
    ...drawn,
    '</svg>\n',
  ].join('\n');
}
