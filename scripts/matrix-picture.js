// Draws docs/matrix.svg from what `everyfs matrix` prints on this machine.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const project = path.join(import.meta.dirname, '..');
const STYLES = { 1: 'fill="#fff" font-weight="bold"', 31: 'fill="#ff7b72"', 32: 'fill="#56d364"' };
const [COLUMN, ROW, MARGIN] = [8, 17, 16];

const output = execFileSync(process.execPath, [path.join(project, 'dist/esm/cli.js'), 'matrix'], {
  encoding: 'utf8',
  env: { FORCE_COLOR: '1' },
});

let columns = 0;
const lines = ['$ npx everyfs matrix', ...output.trimEnd().split('\n')].map((line, row) => {
  let column = 0;
  let style = '';
  const words = [];
  // Each word is placed on its own, so that the columns hold in any font.
  for (const [token, code] of line.matchAll(/\x1b\[(\d+)m| |[^ \x1b]+/g)) {
    if (code) style = STYLES[code] ?? '';
    else if (token !== ' ') words.push(`<tspan x="${MARGIN + column * COLUMN}" ${style}>${token}</tspan>`);
    if (!code) column += token.length;
  }
  columns = Math.max(columns, column);
  return `<text y="${MARGIN + (row + 0.8) * ROW}">${words.join('')}</text>`;
});

const size = `width="${2 * MARGIN + columns * COLUMN}" height="${2 * MARGIN + lines.length * ROW}"`;
fs.writeFileSync(
  path.join(project, 'docs/matrix.svg'),
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Menlo, Consolas, monospace" font-size="13" fill="#c9d1d9">
<rect ${size} rx="6" fill="#0d1117"/>
${lines.join('\n')}
</svg>
`,
);
