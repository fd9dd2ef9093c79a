import type { Glass } from '../modules/profile';
import type { Calibration } from './calibration';
import { unmix } from './crosstalk';
import { byRow, dotsWhere, FIRST_OF_EIGHTH_ROW, isBar, mapDots, type DotValues } from './layout';
import { median, sum } from './numbers';
import type { Picture } from './picture';
import { PictureError } from './problems';
import { checkClipping, checkFraming } from './quality';
import { Sampler, type Samples } from './sampler';
import type { Dots } from './stage';

/** What calibration saw of one unit. Plain JSON. */
export interface Reference {
  /** The light at each dot of the dark glass, less that of any that is stuck on. */
  dark: DotValues;
  /** And just above and below it. */
  rim: number[];
  /** The light of each cell's dots at full brightness. */
  cells: number[];
  /** The deviation of a dot's reading in each cell. */
  noise: number[];
}

export interface Reading {
  lit: Dots;
  /** Neither lit nor dark. */
  unsure: Dots;
  /** By row, column and dot. 1 is a typical lit dot of this picture. */
  levels: number[][][];
  /** The light of the lit dots, as a share of that at calibration; 0 if there are none. */
  brightness: number;
}

/** Levels from `LIT` up are lit, and those within `DARK` of nothing are dark. */
export const LIT = 0.52;
export const DARK = 0.3;
/** Under half of the lowest brightness step. */
const FAINTEST_SCREEN = 0.11;
/** A dim cell's dots are scaled up, but not a dead cell's noise. */
const DIMMEST_CELL = 0.4;
/** A dot this many deviations from the other state is not mistaken for it. */
const SURE = 4.5;

function typicalLitLevel(levels: DotValues, noise: number[]): number {
  const clear = levels.flatMap((dots, cell) =>
    dots.filter((level) => level > FAINTEST_SCREEN + 2 * noise[cell]),
  );
  const brightest = Math.max(0, ...clear);
  return median(clear.filter((level) => level > 0.45 * brightest));
}

/** The reading, whatever the picture is like. */
export function readSamples(
  samples: Samples,
  glass: Glass,
  calibration: Calibration,
  reference?: Reference,
): Reading {
  const own = unmix(samples.light, calibration.crosstalk);
  const full = own.map((_, cell) => {
    const good = calibration.shading[cell % glass.columns];
    const level = reference?.cells[cell] ?? good;
    return level < (DIMMEST_CELL * good) / 2 ? good : Math.max(level, DIMMEST_CELL * good);
  });
  const noise = full.map((level, cell) => (reference?.noise[cell] ?? 0) / level);
  const shares = mapDots(
    own,
    (light, cell, index) => (light - (reference?.dark[cell][index] ?? 0)) / full[cell],
  );
  const brightness = typicalLitLevel(shares, noise);
  const levels = mapDots(shares, (share) => share / (brightness || 1));
  const states = mapDots(levels, (ownLevel, cell, index) => {
    const level = isBar(glass, index) ? median(levels[cell].slice(FIRST_OF_EIGHTH_ROW)) : ownLevel;
    const margin = (SURE * noise[cell]) / (brightness || 1);
    if (level >= Math.max(LIT, margin)) return 1;
    return Math.abs(level) <= Math.min(DARK, 0.85 - margin) ? 0 : NaN;
  });
  return {
    lit: dotsWhere(glass, states, (state) => state === 1),
    unsure: dotsWhere(glass, states, Number.isNaN),
    levels: byRow(glass, levels),
    brightness,
  };
}

export function countDots(rows: readonly number[]): number {
  return sum(rows.map((bits) => bits.toString(2).replaceAll('0', '').length));
}

export function checkFit(picture: Picture, glass: Glass, calibration: Calibration): void {
  const { width, height, shading } = calibration;
  if (picture.width !== width || picture.height !== height) {
    throw new PictureError(
      'moved',
      `The picture is ${picture.width}×${picture.height}, and was ${width}×${height}.`,
    );
  }
  if (shading.length !== glass.columns)
    throw new PictureError('moved', 'It was calibrated on another type of module.');
  checkFraming(glass, calibration);
}

/** Reads whatever the glass shows. Throws a `PictureError` if the picture is not fit for that. */
export function measure(
  picture: Picture,
  glass: Glass,
  calibration: Calibration,
  reference?: Reference,
): Reading {
  checkFit(picture, glass, calibration);
  const samples = new Sampler(glass, calibration).sample(picture);
  const reading = readSamples(samples, glass, calibration, reference);
  const [lit, unsure] = [reading.lit, reading.unsure].map((dots) => countDots(dots.flat(2)));
  checkClipping(sum(samples.clipped.flat()), lit);
  const litLight = (reading.brightness || 1) * median(calibration.shading);
  const strays = samples.rim.filter(
    (light, index) => light - (reference?.rim[index] ?? 0) > 0.6 * litLight,
  ).length;
  const belowDark = reading.levels.flat(2).filter((level) => level < -LIT).length;
  if (strays + belowDark > 2 + 0.01 * lit) throw new PictureError('moved');
  if (unsure > 8 + 0.25 * lit) {
    throw reading.brightness < 0.35
      ? new PictureError('dark')
      : new PictureError('blurred', 'If it is sharp, the glass has moved: calibrate again.');
  }
  return reading;
}
