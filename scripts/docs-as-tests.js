// A vitest plugin that makes a test file of a Markdown page, with a test for each ```ts block.
import fs from 'node:fs';
import path from 'node:path';

const BLOCK = /^```ts\n([^]*?)^```$/gm;
const BLOCK_ID = /^(.*\.md)\.line-(\d+)\.ts$/;

function blocksOf(page) {
  const text = fs.readFileSync(page, 'utf8');
  return [...text.matchAll(BLOCK)].map((match) => ({
    line: text.slice(0, match.index).split('\n').length,
    code: match[1],
  }));
}

function testFor(page, { line, code }) {
  const run = `() => import(${JSON.stringify(`${page}.line-${line}.ts`)})`;
  // A block that declares tests must load while tests are collected; any other is a test itself.
  return `${/^test[.(]/m.test(code) ? 'describe' : 'test'}('line ${line}', ${run});`;
}

export const hasExamples = (page) => blocksOf(page).length > 0;

export const docsAsTests = {
  name: 'docs-as-tests',
  enforce: 'pre',
  resolveId: (id) =>
    BLOCK_ID.test(id) ? path.resolve(fs.existsSync(BLOCK_ID.exec(id)[1]) ? id : `.${id}`) : undefined,
  load(id) {
    const [, page, line] = BLOCK_ID.exec(id) ?? [];
    if (page) return blocksOf(page).find((block) => block.line === Number(line)).code;
    if (!id.endsWith('.md')) return undefined;
    return ["import { describe, test } from 'vitest';", ...blocksOf(id).map((block) => testFor(id, block))].join('\n');
  },
};
