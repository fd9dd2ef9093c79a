import { expect, test } from 'vitest';
import { PackedColumn } from './packed-column';

test('a packed column gives back every number, in any order and while it grows', () => {
  const valueAt = (index) => Math.imul(index % 5000, 0x9e3779b1) >>> 0;
  const column = new PackedColumn(Uint32Array);
  const wrong = [];
  const check = (index) => column.at(index) === valueAt(index) || wrong.push(index);
  for (let index = 0; index < 2 ** 16; index++) {
    column.push(valueAt(index));
    check(index);
    check(index >> 1);
  }
  for (let index = column.length - 1; index >= 0; index--) check(index);
  expect(wrong).toEqual([]);
});
