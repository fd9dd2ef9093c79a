import type { Fault } from '../../shared/socket/faults';
import type { Breach } from './fixture';
import type { VirtualBench } from './virtual-bench';

/** What the host does to its end of the cable. These queue up and travel with the next request. */
export type PortAction = { bytes: Uint8Array } | { baud: number };

export type BenchRequest = { actions: PortAction[] } & (
  { kind: 'read'; untilMs: number } | { kind: 'set-faults'; faults: readonly Fault[] } | { kind: 'breaches' }
);

export interface BenchResponse {
  nowMs: number;
  isUnplugged: boolean;
  bytes?: Uint8Array;
  breaches?: Breach[];
}

export function serve(bench: VirtualBench, request: BenchRequest): BenchResponse {
  for (const action of request.actions) {
    if ('bytes' in action) bench.write(action.bytes);
    else bench.adapter.setBaud(action.baud);
  }
  if (request.kind === 'set-faults') bench.setFaults(request.faults);
  const bytes = request.kind === 'read' ? bench.read(request.untilMs) : undefined;
  const breaches = request.kind === 'breaches' ? bench.fixture.breaches : undefined;
  return { nowMs: bench.nowMs, isUnplugged: bench.isUnplugged, bytes, breaches };
}
