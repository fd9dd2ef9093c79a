import type { Draw } from './draw';

const LEVELS = 4096;
const NOISE_SAMPLES = 2 ** 16;

/** Turns light into pixel values: shot and read noise, a tone curve that is not quite sRGB's, clipping. */
export class Sensor {
  /** By level of light, the pixel value and the deviation of its noise, in turn. */
  private readonly response = new Float32Array(2 * LEVELS);
  private readonly noise = new Float32Array(NOISE_SAMPLES);

  constructor(width: number, draw: Draw) {
    const [gamma, black] = [draw.between(1.9, 2.5), draw.between(0, 8)];
    const [electrons, readNoise] = [draw.between(600, 3000), draw.between(0.0005, 0.002)];
    const toe = 0.003;
    const curve = (light: number): number =>
      black +
      ((255 - black) * ((light + toe) ** (1 / gamma) - toe ** (1 / gamma))) / (1 - toe ** (1 / gamma));
    for (let level = 0; level < LEVELS; level++) {
      // A little beyond full scale, so that a clipped pixel loses its noise.
      const light = (1.25 * level) / LEVELS;
      this.response[2 * level] = curve(light);
      this.response[2 * level + 1] =
        curve(light + Math.sqrt(light / electrons + readNoise ** 2)) - curve(light);
    }
    // Demosaicing shares each pixel's noise with its neighbours, so averaging removes less of it.
    const white = this.noise.map(() => draw.normal(0.5));
    for (let index = 0; index < NOISE_SAMPLES; index++) {
      for (const step of [0, 1, width, width + 1]) this.noise[index] += white[(index + step) % NOISE_SAMPLES];
    }
  }

  develop(light: Float32Array, exposure: number, draw: Draw): Uint8Array {
    const { response, noise } = this;
    const luma = new Uint8Array(light.length);
    const scale = (exposure * LEVELS) / 1.25;
    const start = draw.between(0, NOISE_SAMPLES) | 0;
    for (let pixel = 0; pixel < luma.length; pixel++) {
      const level = (light[pixel] * scale) | 0;
      const entry = 2 * (level < LEVELS ? level : LEVELS - 1);
      const value =
        (response[entry] + response[entry + 1] * noise[(start + pixel) & (NOISE_SAMPLES - 1)]) | 0;
      luma[pixel] = value > 255 ? 255 : value & ~(value >> 31);
    }
    return luma;
  }
}
