import { dotRows } from '../emulator/screen';
import type { Glass } from '../modules/profile';
import { projectionOf, type Grid } from './grid';
import { cellsOf, DOT_COLUMNS, dotPlacer, type DotValues } from './layout';
import { mean, range } from './numbers';
import { LIGHT, lightAt, type Picture, type Point } from './picture';
import { CLIPPED } from './quality';

export interface Samples {
  /** The light at each dot, less that in the gaps beside its cell: the room, glare and bloom. */
  light: DotValues;
  /** 1 where the dot is saturated. */
  clipped: DotValues;
  /** The same light, one dot above and below the glass. There is none unless it has moved. */
  rim: number[];
}

/** Where a dot is sampled, in pitches from its centre. A filament's shadow crosses one row of these at most. */
const APERTURE = [-0.27, -0.09, 0.09, 0.27].flatMap((down) =>
  [-0.2, 0, 0.2].map((across) => ({ across, down })),
);

/** The pixels of one row of a cell: its five dots, and the middle of the gap on each side. */
interface Line {
  dots: Float32Array[];
  gaps: Float32Array[];
}

function meanLight(picture: Picture, spots: Float32Array): number {
  let total = 0;
  for (let index = 0; index < spots.length; index += 2)
    total += lightAt(picture, spots[index], spots[index + 1]);
  return (2 * total) / spots.length;
}

/** Reads the light at every dot, in pictures that share one grid. */
export class Sampler {
  private readonly cells: Line[][];
  private readonly rim: Line[];
  /** From a cell's outer dots to the middle of the gap, in pitches. */
  private readonly toGap: number;

  constructor(glass: Glass, grid: Grid) {
    const project = projectionOf(glass, grid);
    const toGap = (glass.cellPitchMm.value.width / glass.dotPitchMm.value.width - (DOT_COLUMNS - 1)) / 2;
    const lineOf = (place: (across: number, down: number) => Point, row: number): Line => {
      const spotsAt = (column: number): Float32Array => {
        const spots = new Float32Array(2 * APERTURE.length);
        APERTURE.forEach(({ across, down }, index) => {
          const { x, y } = project(place(column + across, row + down));
          spots[2 * index] = x;
          spots[2 * index + 1] = y;
        });
        return spots;
      };
      return { dots: range(DOT_COLUMNS).map(spotsAt), gaps: [-toGap, DOT_COLUMNS - 1 + toGap].map(spotsAt) };
    };
    this.toGap = toGap;
    this.cells = cellsOf(glass).map((cell) =>
      range(dotRows(glass)).map((row) => lineOf(dotPlacer(glass, cell), row)),
    );
    this.rim = range(glass.columns).flatMap((column) => [
      lineOf(dotPlacer(glass, { row: 0, column }), -1),
      lineOf(dotPlacer(glass, { row: glass.rows - 1, column }), dotRows(glass)),
    ]);
  }

  sample(picture: Picture): Samples {
    const cells = this.cells.map((lines) => this.read(picture, lines));
    return {
      light: cells.map(({ light }) => light),
      clipped: cells.map(({ clipped }) => clipped),
      rim: this.rim.flatMap((line) => this.read(picture, [line]).light),
    };
  }

  private read(picture: Picture, lines: Line[]): { light: number[]; clipped: number[] } {
    const gaps = [0, 1].map((side) => lines.map((line) => meanLight(picture, line.gaps[side])));
    const [light, clipped]: number[][] = [[], []];
    lines.forEach(({ dots }, row) => {
      // A gap's noise would go to five dots, so it is averaged with the rows beside it.
      const [left, right] = gaps.map((side) => mean(side.slice(Math.max(0, row - 1), row + 2)));
      dots.forEach((spots, column) => {
        const seen = meanLight(picture, spots);
        const along = (column + this.toGap) / (DOT_COLUMNS - 1 + 2 * this.toGap);
        light.push(seen - left - along * (right - left));
        clipped.push(Number(seen >= LIGHT[CLIPPED]));
      });
    });
    return { light, clipped };
  }
}
