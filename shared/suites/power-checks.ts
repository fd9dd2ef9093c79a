import {
  busyDifference,
  failingTime,
  judgeBusy,
  longestBusyTime,
  longestOf,
  type BusyRecord,
} from '../diff/busy';
import type { Judged } from '../diff/difference';
import { homeAddress, SECOND_LINE } from '../emulator/hd44780/addresses';
import { EntryMode, DisplayControl, Instruction } from '../emulator/hd44780/instructions';
import { at, functionSet, INCREMENT, STATUS } from '../emulator/hd44780/sequences';
import { safeWaitNs } from '../emulator/readiness';
import { mapCells } from '../emulator/screen';
import { Control, Escape } from '../emulator/stream/codes';
import { currentRange } from '../emulator/supply';
import { duration } from '../format';
import { cite, type Figure } from '../modules/figure';
import { hasResetLine } from '../modules/buses';
import type { Hd44780Profile, Profile } from '../modules/profile';
import { commands, dataBytes, operation, type Operation } from '../operations';
import type { Measurement } from '../records/record';
import { failure, mismatchOf, NEEDS_FULL_FIXTURE, type Check, type Findings, type Rig } from './check';
import { patternOf } from './memory-checks';
import { DDRAM, fill, inCgram, judgeTraffic, readAll, type Traffic } from './traffic';

const group = 'Power and reset';

/** The time is a lower bound, so a unit over its limit is certainly over. */
export function busyMeasurement(
  name: string,
  { longestNs }: BusyRecord,
  limit: Figure | undefined,
): Measurement {
  const max = limit && limit.value / 1000;
  return {
    name,
    value: longestNs / 1000,
    unit: 'µs',
    max,
    passed: max === undefined || longestNs / 1000 <= max,
  };
}

function overAssumedTime(limit: Figure | undefined, { longestNs }: BusyRecord): Judged[] {
  if (!limit || longestNs <= limit.value) return [];
  const problem = `Clear took ${duration(longestNs)}, where ${duration(limit.value)} is expected`;
  const { difference } = failure('busy', cite(limit), problem);
  return [{ severity: longestNs > failingTime(limit).value ? 'mismatch' : 'deviation', difference }];
}

async function checkClearTime(rig: Rig, profile: Hd44780Profile): Promise<Findings> {
  if (profile.busyFlag.value === 'always-zero') {
    return judgeTraffic(rig, [
      operation('pace-off'),
      commands(Instruction.clear),
      STATUS,
      dataBytes(0x41),
      STATUS,
      operation('pace-on'),
    ]);
  }
  const { busy } = await rig.exercise(commands(Instruction.clear));
  if (profile.variants.includes('busy-flag')) rig.answers['busy-flag'] = busy.wasSeen ? 'brief' : 'never';
  const limit = longestBusyTime(profile);
  const measured = busy.wasSeen
    ? `Busy for ${duration(busy.longestNs)} or a little more.`
    : 'The flag was never seen at 1.';
  const mismatch = judgeBusy(profile, busy);
  return {
    judged: mismatch ? mismatchOf(mismatch) : overAssumedTime(profile.clear.maxNs, busy),
    detail: limit ? measured : `${measured} The datasheet gives no time, so only a flag that stays up fails.`,
    measurements: [busyMeasurement('clear-busy-time', busy, limit)],
  };
}

async function checkInstructionTime(rig: Rig, profile: Hd44780Profile): Promise<Findings> {
  const limit = longestOf(profile.beforeReadNs, profile.instruction.maxNs);
  if (!limit && profile.busyFlag.value === 'used')
    return { notCovered: 'The datasheet gives no execution times.' };
  // On an LCD, Home is as slow as Clear, and the check of Home holds it to that.
  const isHomeQuick = safeWaitNs(profile.home) <= safeWaitNs(profile.instruction);
  const traffic = [
    isHomeQuick ? commands(Instruction.home) : [],
    commands(INCREMENT, Instruction.displayControl, Instruction.shift),
    at(5),
    dataBytes(0x41),
  ].flat();
  if (!limit)
    return judgeTraffic(rig, [
      operation('pace-off'),
      traffic.flatMap((each) => [each, STATUS]),
      operation('pace-on'),
    ]);
  const { busy } = await rig.exercise(traffic);
  const problem = `An instruction took ${duration(busy.longestNs)}; the longest allowed is ${duration(limit.value)}`;
  return { judged: busy.longestNs > limit.value ? [failure('busy', limit.source, problem)] : [] };
}

export function busyChecks(profile: Hd44780Profile): Check[] {
  const base = { group: 'Busy times', section: profile.clear.maxNs?.source ?? profile.sections.busyFlag };
  return [
    { ...base, id: 'clear-time', title: 'Clear is over in time', run: (rig) => checkClearTime(rig, profile) },
    {
      ...base,
      id: 'instruction-time',
      title: 'Other instructions are over in time',
      run: (rig) => checkInstructionTime(rig, profile),
    },
  ];
}

/** Leaves the power-on state in every way that pins can show, restarts, and looks for that state again. */
function restartTraffic(rig: Rig, restart: Operation[]): Traffic {
  const { bus } = rig.setup;
  // One nibble is enough, which shows that the module is back in 8-bit mode.
  const narrow = bus.width === 4 ? [operation('command-nibble', 2)] : [];
  return [
    commands(INCREMENT),
    fill(DDRAM, patternOf),
    commands(Instruction.entryMode | EntryMode.shiftDisplay),
    inCgram(0x2a),
    restart,
    narrow,
    commands(functionSet(bus), Instruction.displayControl),
    [STATUS, ...dataBytes(0x4b), STATUS],
    readAll(rig, DDRAM),
  ];
}

async function checkReset(rig: Rig, { reset }: Hd44780Profile): Promise<Findings> {
  if (!reset) return { notCovered: 'This module has no reset input.' };
  if (!hasResetLine(rig.setup.bus)) return { notCovered: 'The serial bus has no reset input.' };
  const isWired = await rig.isResetWired();
  rig.answers['reset-pin'] = isWired ? 'wired' : 'unconnected';
  if (!isWired) return { notCovered: `The module ignores pin 3. To use it: ${reset.jumper.value}.` };
  return judgeTraffic(rig, restartTraffic(rig, [operation('reset')]));
}

export function restartChecks(profile: Hd44780Profile): Check[] {
  const base = { group, section: profile.sections.powerOn };
  const cycle = [operation('power-off'), operation('power-on')];
  return [
    {
      ...base,
      id: 'power-on-state',
      title: 'Power-on clears DDRAM, the address and the entry mode',
      run: (rig) =>
        rig.isFull ? judgeTraffic(rig, restartTraffic(rig, cycle)) : Promise.resolve(NEEDS_FULL_FIXTURE),
    },
    { ...base, id: 'reset', title: '/RST does the same', run: (rig) => checkReset(rig, profile) },
  ];
}

/** Lights every dot with a user glyph, as the datasheets' current figures ask. */
function allDotsOn(profile: Profile): Operation[] {
  const { columns } = profile.glass;
  if (profile.family === 'stream') {
    const code = 0xff;
    return dataBytes(
      Control.escape,
      Escape.defineGlyph,
      code,
      ...Array<number>(5).fill(0xff),
      ...Array<number>(columns).fill(code),
    );
  }
  const shown = mapCells(profile.glass, (row, column) => homeAddress(profile.glass, { row, column })).flat();
  const row = dataBytes(
    ...Array<number>(Math.max(...shown.map((address) => address % SECOND_LINE)) + 1).fill(0),
  );
  const on = Instruction.displayControl | DisplayControl.display;
  return [
    commands(INCREMENT, Instruction.home),
    inCgram(0),
    dataBytes(...Array<number>(8).fill(0x1f)),
    at(0),
    row,
    at(0x40),
    row,
    commands(on),
  ].flat();
}

function supplyCheck(profile: Profile, isLit: boolean): Check {
  const { value, source: section } = currentRange(profile, isLit);
  const id = isLit ? 'supply-current' : 'supply-current-off';
  return {
    id,
    group,
    section,
    title: isLit ? 'Supply current with every dot lit' : 'Supply current with the display off',
    run: async (rig) => {
      if (!rig.isFull) return NEEDS_FULL_FIXTURE;
      await rig.exercise(isLit ? allDotsOn(profile) : commands(Instruction.displayControl));
      const { reading, mismatch } = await rig.measureSupply();
      return {
        judged: mismatchOf(mismatch),
        detail: `${reading.currentMa} mA at ${reading.volts} V; typical ${value.typical} mA, at most ${value.max} mA.`,
        measurements: [{ name: id, value: reading.currentMa, unit: 'mA', max: value.max, passed: !mismatch }],
      };
    },
  };
}

export function supplyChecks(profile: Profile): Check[] {
  return [supplyCheck(profile, true), ...(profile.supply.displayOffMa ? [supplyCheck(profile, false)] : [])];
}

/** One of each kind of byte, since each may take its own time. */
const EVERY_KIND_OF_BYTE = [
  0x41,
  ...Object.values(Control).filter((code) => code !== Control.escape),
  ...[[Escape.position, 3], [Escape.dimming, 0x80], [Escape.blinkSpeed, 9], [Escape.initialise]].flatMap(
    (rest) => [Control.escape, ...rest],
  ),
];

export function streamBusyCheck(profile: Profile & { family: 'stream' }): Check {
  const limit = failingTime(profile.busyMaxNs);
  return {
    id: 'busy',
    group: 'Busy times',
    section: limit.source,
    title: 'BUSY rises after a byte and falls in time',
    isGate: true,
    run: async (rig) => {
      const { busy } = await rig.exercise(dataBytes(...EVERY_KIND_OF_BYTE));
      const silent = busyDifference(
        profile,
        (name) => `${name} never rose after a write, so the module took none`,
      );
      return {
        judged: mismatchOf(busy.wasSeen ? judgeBusy(profile, busy) : silent),
        detail: `The longest was ${duration(busy.longestNs)} or a little more.`,
        measurements: [busyMeasurement('busy-time', busy, limit)],
      };
    },
  };
}
