import { dotRows, type Cell } from '../../emulator/screen';
import { projectionOf, type Grid, type Projection } from '../grid';
import { bitsOf, byRow, cellsOf, DOT_COLUMNS, dotPlacer } from '../layout';
import { mean, range, sum } from '../numbers';
import { displayLightAt, type Match, type View } from './view';

/** Shifts are tried in steps of half a dot, this many each way. */
const REACH = { across: 20, down: 12 };
const SHIFTS_ACROSS = 2 * REACH.across + 1;
const SHIFTS = SHIFTS_ACROSS * (2 * REACH.down + 1);
/** From one cell to the next, the shift may change by this many steps, each at a cost in correlation. */
const BEND = { across: 3, down: 1, cost: 0.04 };
/** Settles ties between cells that look alike for the smallest shift. */
const COST_OF_A_STEP = 0.001;

const acrossOf = (shift: number): number => (shift % SHIFTS_ACROSS) - REACH.across;
const downOf = (shift: number): number => Math.floor(shift / SHIFTS_ACROSS) - REACH.down;

/** How well the picture correlates with a cell's dots and the dark around them, at each shift. */
function scoreShifts(view: View, project: Projection, cell: Cell, bits: number[]): Float32Array {
  const scores = new Float32Array(SHIFTS);
  if (!bits.includes(1)) return scores;
  const rows = dotRows(view.glass);
  const place = dotPlacer(view.glass, cell);
  const stride = SHIFTS_ACROSS + 2 * (DOT_COLUMNS + 1);
  const raster = new Float32Array(stride * (2 * REACH.down + 2 * rows + 3));
  for (let index = 0; index < raster.length; index++) {
    const point = place(
      ((index % stride) - REACH.across) / 2 - 1,
      (Math.floor(index / stride) - REACH.down) / 2 - 1,
    );
    raster[index] = displayLightAt(view, project(point));
  }
  // Between two rows of cells there may be no room for a dark margin.
  const downs = range(rows + 2)
    .map((index) => index - 1)
    .filter((down) => (down >= 0 || cell.row === 0) && (down < rows || cell.row === view.glass.rows - 1));
  const sites = downs.flatMap((down) => range(DOT_COLUMNS + 2).map((index) => ({ across: index - 1, down })));
  const lit = sites.map(({ across, down }) =>
    across >= 0 && across < DOT_COLUMNS ? (bits[down * DOT_COLUMNS + across] ?? 0) : 0,
  );
  const litShare = mean(lit);
  const weights = Float32Array.from(lit, (bit) => bit - litShare);
  const weightSpread = sum(weights.map((weight) => weight ** 2));
  const offsets = Int32Array.from(sites, ({ across, down }) => 2 * (down + 1) * stride + 2 * (across + 1));
  for (let shift = 0; shift < SHIFTS; shift++) {
    const start = Math.floor(shift / SHIFTS_ACROSS) * stride + (shift % SHIFTS_ACROSS);
    let total = 0;
    let squares = 0;
    let weighted = 0;
    for (let site = 0; site < offsets.length; site++) {
      const light = raster[start + offsets[site]];
      total += light;
      squares += light * light;
      weighted += light * weights[site];
    }
    scores[shift] =
      weighted / Math.sqrt(weightSpread * Math.max(1e-9, squares - total ** 2 / offsets.length));
  }
  return scores;
}

/** The shift of each cell of a row, such that they score best together and change gently (Viterbi). */
function bestPath(scores: Float32Array[]): number[] {
  let totals = new Float32Array(SHIFTS);
  const origins = scores.map((cellScores) => {
    const from = new Int32Array(SHIFTS);
    const next = new Float32Array(SHIFTS).fill(-Infinity);
    for (let shift = 0; shift < SHIFTS; shift++) {
      const across = acrossOf(shift);
      const down = downOf(shift);
      for (
        let y = Math.max(-BEND.down, -REACH.down - down);
        y <= Math.min(BEND.down, REACH.down - down);
        y++
      ) {
        const last = Math.min(BEND.across, REACH.across - across);
        for (let x = Math.max(-BEND.across, -REACH.across - across); x <= last; x++) {
          const origin = shift + y * SHIFTS_ACROSS + x;
          const total = totals[origin] - BEND.cost * (Math.abs(x) + Math.abs(y));
          if (total <= next[shift]) continue;
          next[shift] = total;
          from[shift] = origin;
        }
      }
      next[shift] += cellScores[shift] - COST_OF_A_STEP * (Math.abs(across) + Math.abs(down));
    }
    totals = next;
    return from;
  });
  const path = [totals.indexOf(Math.max(...totals))];
  for (const from of origins.slice(1).reverse()) path.unshift(from[path[0]]);
  return path;
}

/** Finds each cell to half a dot, up to ten dots from where the grid has it. */
export function coarseMatches(view: View, grid: Grid): Match[] {
  const { glass } = view;
  const project = projectionOf(glass, grid);
  const bits = bitsOf(glass, view.dots);
  const cells = cellsOf(glass);
  const scores = cells.map((cell, index) => scoreShifts(view, project, cell, bits[index]));
  return byRow(glass, scores)
    .flatMap(bestPath)
    .flatMap((shift, index) => {
      const place = dotPlacer(glass, cells[index]);
      const weight = Math.max(0, scores[index][shift]) ** 4;
      return [1, dotRows(glass) - 2].map((down) => ({
        place: place(2, down),
        pixel: project(place(2 + acrossOf(shift) / 2, down + downOf(shift) / 2)),
        weight,
      }));
    })
    .filter(({ weight }) => weight > 0);
}
