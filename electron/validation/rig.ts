import { judgeCurrent } from '../../shared/diff/supply';
import type { Variants } from '../../shared/modules/variants';
import type { Rig } from '../../shared/suites/check';
import type { Bench } from '../bench/bench';
import { isResetWired } from '../bench/set-up';

/** The bridge cut the power, so the check that was running ends there. */
export class Tripped extends Error {}

export function rigOn(bench: Bench, answers: Variants): Rig {
  const { bridge, setup } = bench;
  const unlessTripped = <T>(result: T | undefined): T => {
    if (result === undefined || bridge.hasTripped) throw new Tripped();
    return result;
  };
  return {
    setup,
    answers,
    isFull: bridge.isFull,
    exercise: async (operations) => unlessTripped(await bench.exercise(operations)),
    ask: async (build) => unlessTripped(await bridge.ask(build)),
    measureSupply: async () => {
      const reading = unlessTripped(await bench.measureSupply());
      return { reading, mismatch: judgeCurrent(setup.profile, reading, bench.isDisplayOn) };
    },
    isResetWired: async () => {
      const isWired = await isResetWired(bridge);
      await bench.prepare();
      return isWired;
    },
  };
}
