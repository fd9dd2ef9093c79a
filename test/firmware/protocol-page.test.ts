import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Op, OP_SIZES } from '../../shared/protocol/definitions';
import { virtualBench } from '../support/bench';
import { projectRoot } from '../support/needs';
import { framed } from './reference-frames';
import { fromHex, toHex } from './tools';

const page = readFileSync(join(projectRoot, 'docs/protocol.md'), 'utf8');

/** The cells of each row of the first table under a heading. */
function tableUnder(heading) {
  const [table] = /(?:^\|.*\n)+/m.exec(page.slice(page.indexOf(`\n## ${heading}\n`)));
  const rows = table.trim().split('\n').slice(2);
  return rows.map((row) =>
    row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.replaceAll('`', '').trim()),
  );
}

const example = tableUnder('Example').map(([from, content, bytes, meaning]) => ({
  from,
  content: fromHex(content),
  bytes: fromHex(bytes),
  meaning,
}));

describe('docs/protocol.md', () => {
  test('frames each example as it says frames are made', () => {
    const frames = example.filter(({ content }) => content.length > 0);
    expect(frames.length).toBeGreaterThan(20);
    for (const { content, bytes } of frames) expect(toHex(bytes)).toBe(toHex(framed(content)));
  });

  test('shows a session that the firmware repeats byte for byte, with no breach', async () => {
    const { virtual, wire } = virtualBench({ module: 'm162sd53aa', bus: 'm68-8' });
    await wire.read(1);
    let askedBaud;
    for (const { from, content, bytes, meaning } of example) {
      if (from === 'host') {
        wire.write(bytes);
        askedBaud = content[0] === 0x03 ? Buffer.from(content).readUInt32LE(3) : undefined;
        continue;
      }
      let heard = '';
      const untilMs = wire.nowMs() + 150;
      while (wire.nowMs() < untilMs) heard += toHex(await wire.read(untilMs));
      expect(heard, meaning).toBe(toHex(bytes));
      if (askedBaud) await wire.setBaud(askedBaud);
    }
    expect(virtual.fixture.breaches).toEqual([]);
  });

  test('lists every operation with its opcode and its sizes', () => {
    const size = (fields) => (fields ? fields.split(',').length + fields.split('(2)').length - 1 : 0);
    const listed = tableUnder('Operations').map(([opcode, title, given, results]) => {
      const name = title.replace(/ (.)/, (_, letter) => letter.toUpperCase());
      return [name, parseInt(opcode, 16), name.endsWith('Run') ? undefined : [size(given), size(results)]];
    });
    expect(listed).toEqual(Object.entries(Op).map(([name, opcode]) => [name, opcode, OP_SIZES[name]]));
  });
});
