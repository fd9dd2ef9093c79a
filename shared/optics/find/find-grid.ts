import { litRectangles } from '../../emulator/glass';
import { cornersOfGlass, perspective, pitchPx, type Corners, type Grid } from '../grid';
import { bitsOf, cellsOf } from '../layout';
import { correlation, mean, quantile, range } from '../numbers';
import type { Point } from '../picture';
import { PictureError } from '../problems';
import { Sampler } from '../sampler';
import { coarseMatches } from './coarse';
import { fineMatcher } from './fine';
import { fitGrid } from './fit';
import { brightestGroup, glowOf } from './glow';
import { outlineOf } from './outline';
import type { View } from './view';
import { whyNotFound } from './why-not';

/** How the glass may be seen: upright or upside down, and the same by a camera that mirrors. */
const TURNS = [
  [0, 1, 2, 3],
  [2, 3, 0, 1],
];
const MIRRORS = TURNS.map((turn) => [turn[1], turn[0], turn[3], turn[2]]);
/** Ways to pick the display out of the picture, as `brightestGroup` takes them. */
const PICKS = [
  [0.35, 8],
  [0.35, 24],
  [0.15, 8],
];
/** Of a cell that shows its dots. A wrong place seldom reaches half. */
const LIKENESS = 0.7;
const SMALLEST_PITCH_PX = 1.5;

interface Fit {
  grid: Grid;
  likeness: number;
}

/** By cell with lit dots, how the picture correlates with them. Cells that give no light are left out. */
function likenesses(view: View, grid: Grid): { expected: number; seen: number[] } {
  const sampler = new Sampler(view.glass, grid);
  const [lit, dark] = [view.picture, view.dark].map((picture) => picture && sampler.sample(picture).light);
  const cells = bitsOf(view.glass, view.dots).flatMap((bits, cell) => {
    if (!lit || !bits.includes(1)) return [];
    const light = lit[cell].map((value, index) => value - (dark?.[cell][index] ?? 0));
    // The gaps stand in as dark dots, so that a full cell has contrast too.
    const gaps = range(bits.length / 4).map(() => 0);
    return { peak: Math.max(...light), likeness: correlation([...bits, ...gaps], [...light, ...gaps]) };
  });
  const peaks = cells.map(({ peak }) => peak);
  const faint = 0.25 * quantile(peaks, 0.75);
  return {
    expected: cells.length,
    seen: cells.filter(({ peak }) => peak > faint).map(({ likeness }) => likeness),
  };
}

/** Pulls a rough grid onto the dots. Gives nothing unless nearly every cell that lights then fits. */
function settle(view: View, start: Grid, coarseRounds: number): Fit | undefined {
  const isSane = (grid: Grid): boolean => pitchPx(view.glass, grid) >= SMALLEST_PITCH_PX;
  const fine = fineMatcher(view);
  const coarse = (grid: Grid): ReturnType<typeof fine> => coarseMatches(view, grid);
  let grid = start;
  for (const match of [...range(coarseRounds).map(() => coarse), fine, fine, fine]) {
    if (!isSane(grid)) return undefined;
    grid = fitGrid(view.glass, grid, match(grid));
  }
  if (!isSane(grid)) return undefined;
  const { expected, seen } = likenesses(view, grid);
  const fitting = seen.filter((likeness) => likeness > LIKENESS).length;
  const fits = fitting > 0 && fitting >= 0.4 * expected && fitting >= 0.88 * seen.length;
  return fits ? { grid, likeness: mean(seen) } : undefined;
}

/** From a grid that is nearly right: the last unit's, or the user's corners. */
export function followGrid(view: View, start: Grid): Grid | undefined {
  if (start.width !== view.picture.width || start.height !== view.picture.height) return undefined;
  return (settle(view, start, 1) ?? settle(view, start, 3))?.grid;
}

function litPoints({ glass, dots }: View): Point[] {
  return cellsOf(glass)
    .flatMap((cell) => litRectangles(glass, cell, dots[cell.row][cell.column]))
    .flatMap(({ x, y, width, height }) =>
      [0.2, 0.8].flatMap((across) =>
        [0.2, 0.8].map((down) => ({ x: x + across * width, y: y + down * height })),
      ),
    );
}

/** From nothing. `outlined` is a picture of the same scene that shows the glass's extent better, if any. */
export function findGrid(view: View, outlined = view): Grid {
  const { width, height } = view.picture;
  const points = litPoints(outlined);
  if (points.length === 0)
    throw new PictureError('not-found', 'A blank screen cannot show where the glass is.');
  const expected = outlineOf(points);
  const glow = glowOf(outlined.picture, outlined.dark);
  const groups = PICKS.map(([share, gap]) => brightestGroup(glow, share, gap)).filter(
    (group, index, all) =>
      group.length > 0 && all.findIndex(({ length }) => length === group.length) === index,
  );
  const problem = whyNotFound(outlined, glow, groups, expected);
  for (const turns of problem.isCertain ? [] : [TURNS, MIRRORS]) {
    for (const seen of groups.map(outlineOf)) {
      for (const shape of ['tips', 'box'] as const) {
        const [upright, turned] = turns.map((turn) => {
          const project = perspective(expected[shape], turn.map((index) => seen[shape][index]) as Corners);
          const corners = cornersOfGlass(view.glass).map(project) as Corners;
          return settle(view, { width, height, corners, distortion: [0, 0] }, 3);
        });
        // A full glass looks nearly the same either way up.
        const fit = turned && turned.likeness > (upright?.likeness ?? 0) + 0.02 ? turned : upright;
        if (fit) return fit.grid;
      }
    }
  }
  throw new PictureError(problem.kind);
}
