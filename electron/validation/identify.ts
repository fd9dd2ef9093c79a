import {
  describeFingerprint,
  planFingerprint,
  profilesMatching,
  type Fingerprint,
} from '../../shared/diagnosis/fingerprint';
import { planSteps } from '../../shared/diagnosis/pin-steps';
import { bitCount } from '../../shared/diff/probes';
import { safeWaitNs } from '../../shared/emulator/readiness';
import { PROFILES } from '../../shared/modules';
import { BUSES, Line, type BusName } from '../../shared/modules/buses';
import type { Profile } from '../../shared/modules/profile';
import { resolveSetup, type Setup } from '../../shared/modules/setup';
import { configureArguments, limitsArguments } from '../../shared/protocol/bus-config';
import { OFF_NS, SUPPLY_RISE_NS } from '../../shared/protocol/planner';
import type { Identification } from '../../shared/suites/validation';
import { Bridge } from '../bench/bridge';
import type { Link } from '../bridge/link';

const most = (score: (profile: Profile) => number, among = PROFILES): Profile =>
  among.reduce((a, b) => (score(b) > score(a) ? b : a));
const HUNGRIEST = most(({ supply }) => supply.currentMa.value.max);
export const LONGEST_START_NS = Math.max(...PROFILES.map(({ powerOn }) => safeWaitNs(powerOn)));
const WRITE_ONLY = PROFILES.filter(({ family }) => family === 'stream').map(({ name }) => name);
/** Below this nothing is alight. */
const NO_LOAD_MA = 15;

/** The bus at the pace of the slowest module that has it. */
function slowest(bus: BusName): Setup {
  const { family } = BUSES[bus];
  const profile = most(
    ({ timing }) => timing[family]?.cycleNs?.value ?? 0,
    PROFILES.filter(({ buses }) => buses.includes(bus)),
  );
  return resolveSetup({ module: profile.name, bus });
}

/**
 * Drives only pins 4, 5 and 6, which are inputs on every module, with the rest pulled up. A status read has
 * at least one bit low, so the level of pin 6 at which a data line falls tells M68 from i80.
 */
async function listen(bridge: Bridge): Promise<{ bus?: BusName; isBusyLow: boolean }> {
  const driven = Line.select | Line.direction | Line.strobe;
  const steps = [0, 1, 0, 1, 0].map((isHigh) => ({
    driven,
    levels: Line.all & ~Line.select & ~(isHigh ? 0 : Line.strobe),
  }));
  const levels = await bridge.ask((program) => {
    program.add('powerOff');
    program.add('configure', configureArguments(slowest('m68-4')));
    program.add('limits', limitsArguments(HUNGRIEST));
    if (bridge.isFull) program.wait(OFF_NS);
    program.add('powerOn');
    program.wait(SUPPLY_RISE_NS);
    program.add('engage');
    program.wait(LONGEST_START_NS);
    return planSteps(program, steps);
  });
  const lowsWith = (strobe: number): number =>
    levels.reduce(
      (lows, each, index) => lows | ((steps[index].levels & Line.strobe) === strobe ? ~each & 0xf0 : 0),
      0,
    );
  const [whenLow, whenHigh] = [lowsWith(0), lowsWith(Line.strobe)];
  // Four wires are enough for every module, however many are there.
  const bus =
    bitCount(whenLow) === bitCount(whenHigh)
      ? undefined
      : bitCount(whenHigh) > bitCount(whenLow)
        ? 'm68-4'
        : 'i80-4';
  return { bus, isBusyLow: !(levels[0] & Line.busy) };
}

export type Identified = Identification & { fingerprint?: Fingerprint };

/** Says which module is fitted from how it behaves. It never drives a line that a module might be driving. */
export async function identify(link: Link): Promise<Identified> {
  const bridge = new Bridge(link, slowest('m68-4'));
  const result = (
    candidates: string[],
    busFamily: string | null,
    evidence: string[],
    isSure = true,
  ): Identification => ({
    module: isSure && candidates.length === 1 ? candidates[0] : null,
    candidates,
    busFamily,
    evidence,
    simulated: link.identity.simulated,
  });
  try {
    const heard = await listen(bridge);
    if (bridge.hasTripped)
      return result([], null, ['It draws too much current, so the bridge cut its power.']);
    if (!heard.bus && heard.isBusyLow)
      return result(WRITE_ONLY, null, ['It holds BUSY low, and answers no read.']);

    const setup = slowest(heard.bus ?? 'serial');
    const fingerprint = await bridge.ask((program) => {
      program.add('configure', configureArguments(setup));
      program.add('engage');
      return planFingerprint(program, setup.bus);
    });
    if (heard.bus || fingerprint.echoes) {
      const names = profilesMatching(fingerprint, setup.bus).map(({ name }) => name);
      const evidence = [`It answers on the ${setup.bus.family} bus.`, ...describeFingerprint(fingerprint)];
      return { ...result(names, setup.bus.family, evidence), fingerprint };
    }
    const currentMa = bridge.isFull ? (await bridge.measureSupply()).currentMa : undefined;
    if (currentMa !== undefined && currentMa < NO_LOAD_MA)
      return result([], null, ['Nothing answers on any bus, and nothing draws current.']);
    return result(
      WRITE_ONLY,
      null,
      ['Nothing answers on any bus. A write-only module on a three-wire UART would look the same.'],
      false,
    );
  } finally {
    await bridge.releaseIfPossible();
  }
}
