import type { Glass } from '../modules/profile';
import type { Crosstalk } from './calibration';
import { aboveAndBelow, beside, DOT_COLUMNS, type DotValues } from './layout';
import { leastSquares, range, sum, type Equation } from './numbers';

/** Focus is taken to be alike over about this many columns each way. */
const SMOOTHING_COLUMNS = 3;

/** How much of each dot's light shows on its neighbours, from the light of known dots. */
export function estimateCrosstalk(glass: Glass, light: DotValues, bits: DotValues): Crosstalk[] {
  const cells = bits.map((lit, cell): Equation[] => {
    const sideways = lit.map((_, index) => beside(lit, index));
    const terms = lit.map((bit, index) => [bit, sideways[index], aboveAndBelow(lit, index)]);
    // Each cell is scaled to its own light, and a dim or dead one has little say.
    const level = sum(light[cell].map((value, index) => value * lit[index])) / Math.max(1, sum(lit));
    if (level <= 0) return [];
    return terms.map((row, index) => ({ terms: row, value: light[cell][index] / level, weight: level ** 2 }));
  });
  return range(glass.columns).map((column) => {
    const equations = cells.flatMap((cellEquations, cell) => {
      const nearness = 1 / (1 + (((cell % glass.columns) - column) / SMOOTHING_COLUMNS) ** 4);
      return cellEquations.map(({ terms, value, weight = 1 }) => ({
        terms,
        value,
        weight: weight * nearness,
      }));
    });
    const [own, across, down] = equations.length > 0 ? leastSquares(equations) : [1, 0, 0];
    const shareOf = (light: number): number => (own > 0 ? Math.min(1, Math.max(0, light / own)) : 1);
    return { across: shareOf(across), down: shareOf(down) };
  });
}

/** Solves seen = own + share × (both neighbours' own) along one line of dots, in place (Thomas's algorithm). */
function unmixLine(values: number[], first: number, stride: number, count: number, share: number): void {
  const pivots = [1];
  for (let step = 1, index = first + stride; step < count; step++, index += stride) {
    values[index] -= (share / pivots[step - 1]) * values[index - stride];
    pivots.push(1 - share ** 2 / pivots[step - 1]);
  }
  for (let step = count - 1, next = 0; step >= 0; step--) {
    next = values[first + step * stride] = (values[first + step * stride] - share * next) / pivots[step];
  }
}

/** Each dot's own light, without what its neighbours put on it. */
export function unmix(light: DotValues, crosstalk: readonly Crosstalk[]): DotValues {
  return light.map((seen, cell) => {
    const { across, down } = crosstalk[cell % crosstalk.length];
    const own = [...seen];
    const rows = own.length / DOT_COLUMNS;
    for (let row = 0; row < rows; row++) unmixLine(own, row * DOT_COLUMNS, 1, DOT_COLUMNS, across);
    for (let column = 0; column < DOT_COLUMNS; column++) unmixLine(own, column, DOT_COLUMNS, rows, down);
    return own;
  });
}
