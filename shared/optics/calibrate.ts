import type { Glass } from '../modules/profile';
import type { Calibration } from './calibration';
import { estimateCrosstalk, unmix } from './crosstalk';
import { findGrid, followGrid } from './find/find-grid';
import type { Corners, Grid } from './grid';
import { bitsOf } from './layout';
import type { Reference } from './measure';
import { sum } from './numbers';
import type { Picture } from './picture';
import { PictureError, type ProblemKind } from './problems';
import { checkClipping, checkFraming, checkLight } from './quality';
import { Sampler } from './sampler';
import { cellLevel, shadingOf } from './shading';
import type { Dots, Stage } from './stage';
import { survey, takePictures } from './survey';

/** What a camera that lags behind the patterns looks like, and how many frames a second try lets go by. */
export const MAY_BE_LAG: readonly ProblemKind[] = ['dark', 'not-found', 'blurred', 'banding', 'unsure'];
export const LAG_FRAMES = 8;

export interface Calibrated {
  calibration: Calibration;
  reference: Reference;
  /** With every dot lit. */
  picture: Picture;
}

/** Shows patterns and finds every dot, starting from the last unit's place if that is given. */
export async function calibrate(stage: Stage, previous?: Calibration): Promise<Calibrated> {
  const attempt = async (staleFrames: number): Promise<Calibrated> => {
    const { calibration, reference, pictures } = survey(
      stage.glass,
      await takePictures(stage, staleFrames),
      previous,
    );
    return { calibration, reference, picture: pictures.full[0] };
  };
  return attempt(0).catch((error: unknown) => {
    if (error instanceof PictureError && MAY_BE_LAG.includes(error.problem.kind)) return attempt(LAG_FRAMES);
    throw error;
  });
}

/** From one photograph of known dots. They should reach from end to end of the glass. */
export function calibrateFromPicture(
  picture: Picture,
  glass: Glass,
  dots: Dots,
  corners?: Corners,
): Calibration {
  const view = { glass, dots, picture };
  const given: Grid | undefined = corners && {
    width: picture.width,
    height: picture.height,
    corners,
    distortion: [0, 0],
  };
  if (given) checkFraming(glass, given);
  const followed = given && followGrid(view, given);
  const grid = followed ?? findGrid(view);
  checkFraming(glass, grid);
  const { light, clipped } = new Sampler(glass, grid).sample(picture);
  const bits = bitsOf(glass, dots);
  checkClipping(sum(clipped.flat()), sum(bits.flat()));
  const crosstalk = estimateCrosstalk(glass, light, bits);
  const levels = unmix(light, crosstalk).map((own, cell) =>
    cellLevel(own.filter((_, index) => bits[cell][index])),
  );
  const calibration: Calibration = { version: 1, ...grid, crosstalk, shading: shadingOf(glass, levels) };
  checkLight(calibration);
  if (followed) return calibration;
  const litColumns = bits.flatMap((lit, cell) => (lit.includes(1) ? cell % glass.columns : []));
  return { ...calibration, fittedColumns: [Math.min(...litColumns), Math.max(...litColumns)] };
}
