import type { Comparison, Verdict } from '../../shared/diff/report';
import { UserError } from '../../shared/errors';
import type { Setup } from '../../shared/modules/setup';
import type { Operation } from '../../shared/operations';
import type { Link } from '../bridge/link';
import { LinkError } from '../bridge/wire';
import type { Eye } from '../camera/eye';
import { Bench } from './bench';

/** The verdict of a run that an error cut short. Anything but a known problem is a bug, and is thrown on. */
export function interruption(error: unknown, signal?: AbortSignal): { verdict: Verdict; error: string } {
  if (signal?.aborted) return { verdict: 'aborted', error: 'The run was cancelled.' };
  if (!(error instanceof UserError)) throw error;
  const isUnplugged = error instanceof LinkError && error.failure === 'unplugged';
  return { verdict: isUnplugged ? 'aborted' : 'error', error: error.message };
}

/** Runs a whole script on module and emulator. A problem of link or fixture gives no pass and no fail. */
export async function compare(
  link: Link,
  setup: Setup,
  operations: readonly Operation[],
  signal?: AbortSignal,
  eye?: Eye,
): Promise<Comparison> {
  const bench = new Bench(link, setup, eye);
  try {
    bench.checkPossible(operations);
    await bench.start();
    await bench.run(operations, signal);
    await bench.finish();
    return bench.report();
  } catch (error) {
    const outcome = interruption(error, signal);
    await bench.bridge.releaseIfPossible();
    return { ...bench.report(), ...outcome, mismatches: [], diagnosis: [] };
  }
}
