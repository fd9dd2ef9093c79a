import type { Glass } from '../../modules/profile';

export const LINE_LENGTH = 40;
export const DDRAM_SIZE = 2 * LINE_LENGTH;
export const SECOND_LINE = 0x40;
export const CGRAM_SIZE = 64;
/** Codes below this show the eight user glyphs, twice over. */
export const USER_CODES = 0x10;

/** The DDRAM cell at an address, or -1 where there is none. One-line mode runs from 00h to 4Fh (assumed). */
export function ddramIndex(address: number, twoLines: boolean): number {
  if (!twoLines) return address < DDRAM_SIZE ? address : -1;
  const offset = address & (SECOND_LINE - 1);
  if (offset >= LINE_LENGTH) return -1;
  return address & SECOND_LINE ? LINE_LENGTH + offset : offset;
}

export function ddramAddress(index: number, twoLines: boolean): number {
  return twoLines && index >= LINE_LENGTH ? SECOND_LINE + index - LINE_LENGTH : index;
}

/** The DDRAM cell that a place on the glass shows when the display is shifted left by `shift`. */
export function indexOnGlass(row: number, column: number, shift: number, twoLines: boolean): number {
  if (twoLines || row > 0) return row * LINE_LENGTH + ((column + shift) % LINE_LENGTH);
  return (column + shift) % DDRAM_SIZE;
}

/** The bits of a CGRAM byte that light a dot or the bar. */
export function shownBits(glass: Glass, address: number): number {
  return address % 8 === 7 && glass.eighthRow.value === 'bar' ? 0x10 : 0x1f;
}
