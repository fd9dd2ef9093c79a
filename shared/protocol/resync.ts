import { synchronise } from '../emulator/hd44780/sequences';
import type { Bus } from '../modules/buses';
import type { Program } from './program';

/** Brings a module in step by the clock alone, for traffic that no emulator follows. A wait follows each write. */
export function addResync(program: Program, bus: Bus, waitNs: number, firstWaitNs = waitNs): void {
  for (const [index, { kind, value }] of synchronise(bus).entries()) {
    if (kind === 'command') program.write(false, value, 50);
    else program.add('nibbleWrite', [value]);
    program.wait(index === 0 ? firstWaitNs : waitNs);
  }
}
