import type { Glass } from '../modules/profile';
import type { Calibration } from './calibration';
import { estimateCrosstalk, unmix } from './crosstalk';
import { findGrid, followGrid } from './find/find-grid';
import type { Grid } from './grid';
import { bitsOf, mapDots, type DotValues } from './layout';
import { DARK, type Reference } from './measure';
import { mean, median, quantile, sum } from './numbers';
import { patternsOf } from './patterns';
import type { Picture } from './picture';
import { PictureError } from './problems';
import { checkClipping, checkFraming, checkLight } from './quality';
import { Sampler } from './sampler';
import { cellLevel, shadingOf } from './shading';
import type { Dots, Stage } from './stage';

/** Each has the scan's bands in another place, so together they even out. */
const FULL_PICTURES = 3;
/** By how much of its light a cell may vary from picture to picture. */
const DEEPEST_BAND = 0.42;

export interface Pictures {
  dark: Picture;
  full: Picture[];
  speckled: Picture;
  inverse: Picture;
}

/** Every dot seen on and off, twice over. Its light is in `swings`, free of the room's and its neighbours'. */
export interface Survey {
  pictures: Pictures;
  calibration: Calibration;
  reference: Reference;
  sampler: Sampler;
  /** Lit less dark: with all dots together, and in the speckled patterns. */
  swings: { together: DotValues; apart: DotValues };
  /** What each dot gives when it should be dark, over the others of its cell. */
  residue: DotValues;
  /** 1 where a dot is saturated even when dark. */
  blinded: DotValues;
}

export function fullBrightness({ brightnessSteps }: Stage): number {
  return brightnessSteps.length > 0 ? Math.max(...brightnessSteps) : 100;
}

export async function takePictures(stage: Stage, staleFrames: number): Promise<Pictures> {
  const patterns = patternsOf(stage.glass);
  const take = async (dots: Dots): Promise<Picture> => {
    await stage.show(dots, fullBrightness(stage));
    for (let frame = 0; frame < staleFrames; frame++) await stage.picture();
    return stage.picture();
  };
  const dark = await take(patterns.dark);
  const full = [await take(patterns.full)];
  while (full.length < FULL_PICTURES) full.push(await stage.picture());
  return { dark, full, inverse: await take(patterns.inverse), speckled: await take(patterns.speckled) };
}

function gridOf(glass: Glass, { dark, full, speckled }: Pictures, previous?: Grid): Grid {
  const patterns = patternsOf(glass);
  const view = { glass, dots: patterns.speckled, picture: speckled, dark };
  const followed = previous && followGrid(view, previous);
  return followed ?? findGrid(view, { glass, dots: patterns.full, picture: full[0], dark });
}

function checkBands(fulls: DotValues[], glass: Glass, shading: number[]): void {
  const levels = fulls.map((light) => light.map(mean));
  const exposures = levels.map(sum);
  const depths = levels[0].map((_, cell) => {
    const seen = levels.map((picture, index) => (picture[cell] * mean(exposures)) / exposures[index]);
    return (Math.max(...seen) - Math.min(...seen)) / shading[cell % glass.columns];
  });
  if (quantile(depths, 0.95) > DEEPEST_BAND) throw new PictureError('banding');
}

/** From two pictures of the same dots. What a whole row of dots shares is banding, and no noise. */
function noiseOf(first: number[], second: number[]): number {
  const steps = first.flatMap((light, index) =>
    index % 5 < 2 ? [] : (light - second[index] - first[index - 2] + second[index - 2]) ** 2,
  );
  return Math.sqrt(mean(steps) / 4);
}

export function survey(glass: Glass, pictures: Pictures, previous?: Grid): Survey {
  const { width, height, corners, distortion } = gridOf(glass, pictures, previous);
  const grid = { width, height, corners, distortion };
  checkFraming(glass, grid);
  const sampler = new Sampler(glass, grid);
  const [dark, speckled, inverse, ...fulls] = [
    pictures.dark,
    pictures.speckled,
    pictures.inverse,
    ...pictures.full,
  ].map((picture) => sampler.sample(picture));
  const overDark = ({ light }: typeof dark): DotValues =>
    mapDots(light, (value, cell, index) => value - dark.light[cell][index]);
  checkClipping(sum(fulls[0].clipped.flat()), fulls[0].clipped.flat().length);

  const bits = bitsOf(glass, patternsOf(glass).speckled);
  const inverseBits = mapDots(bits, (bit) => 1 - bit);
  const crosstalk = estimateCrosstalk(
    glass,
    [...overDark(speckled), ...overDark(inverse)],
    [...bits, ...inverseBits],
  );
  const fullLights = fulls.map((samples) => unmix(overDark(samples), crosstalk));
  const together = mapDots(bits, (_, cell, index) => mean(fullLights.map((light) => light[cell][index])));
  const difference = mapDots(speckled.light, (value, cell, index) => value - inverse.light[cell][index]);
  const apart = mapDots(unmix(difference, crosstalk), (value, cell, index) =>
    bits[cell][index] ? value : -value,
  );
  const cells = together.map((dots, cell) =>
    cellLevel(dots.map((light, index) => 0.65 * light + 0.35 * apart[cell][index])),
  );
  const shading = shadingOf(glass, cells);
  const calibration: Calibration = { version: 1, ...grid, crosstalk, shading };
  checkLight(calibration);
  checkBands(fullLights, glass, shading);

  const rest = unmix(dark.light, crosstalk);
  const usualRest = rest.map((dots, cell) => Math.min(median(dots), DARK * shading[cell % glass.columns]));
  const isStuck = (cell: number, index: number): boolean =>
    together[cell][index] < DARK * shading[cell % glass.columns];
  return {
    pictures,
    calibration,
    sampler,
    reference: {
      dark: mapDots(rest, (light, cell, index) =>
        isStuck(cell, index) && light - usualRest[cell] > 0.4 * shading[cell % glass.columns]
          ? usualRest[cell]
          : light,
      ),
      rim: dark.rim,
      cells,
      noise: cells.map((_, cell) => noiseOf(fullLights[0][cell], fullLights[1][cell])),
    },
    swings: { together, apart },
    residue: mapDots(rest, (light, cell) => light - usualRest[cell]),
    blinded: dark.clipped,
  };
}
