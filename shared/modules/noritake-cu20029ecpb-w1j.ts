// Noritake Itron CU20029ECPB-W1J, specification DS-758-0000-03. Its timing charts (§10) are lost.
import { LCD_PINS } from './connector-14';
import { assumed, MS, specified, US } from './figure';
import type { Hd44780Profile } from './profile';

const CYCLE = specified(1 * US, '§7.1');
const SIBLING = 'sibling module';

export const NORITAKE_CU20029ECPB_W1J: Hd44780Profile = {
  name: 'CU20029ECPB-W1J',
  maker: 'Noritake',
  family: 'hd44780',
  buses: ['m68-8', 'm68-4', 'i80-8', 'i80-4'],
  glass: {
    rows: 2,
    columns: 20,
    eighthRow: specified('bar', '§8.1'),
    dotMm: specified({ width: 0.6, height: 0.975 }, '§5'),
    dotPitchMm: specified({ width: 0.8, height: 1.175 }, '§5'),
    cellPitchMm: specified({ width: 5.2, height: 9.6 }, '§5'),
  },
  fonts: assumed(['vfd_japanese'], '§9 and sibling modules'),
  brightnessBy: specified('byte-after-function-set', '§7.7.2'),
  brightnessSteps: specified([100, 75, 50, 25], '§7.7.2'),
  oneLineMode: specified('no-such-bit', '§7.7.1'),
  busyFlag: specified('used', '§7.12'),
  clear: { maxNs: specified(2.3 * MS, '§7.1') },
  home: { maxNs: CYCLE },
  instruction: { maxNs: CYCLE },
  beforeReadNs: specified(2 * US, '§7.1'),
  addressWrap: assumed(true, 'Futaba M162SD53AA §4-1'),
  eighthRowStoresOneBit: specified(true, '§8.1'),
  blinkHz: specified(1.1, '§7.5'),
  timing: {
    m68: {
      cycleNs: CYCLE,
      pulseNs: assumed(450, SIBLING),
      selectHoldNs: assumed(10, SIBLING),
      dataHoldNs: assumed(10, SIBLING),
    },
    i80: { cycleNs: CYCLE },
  },
  powerOn: { maxNs: specified(100 * MS, '§4'), settleNs: assumed(260 * MS, "Noritake's application note") },
  reset: {
    // §8.5 says 10 µs for the same input; the longer figure is safe under both.
    pulseNs: specified(1 * MS, '§10.5'),
    recovery: { maxNs: specified(100 * MS, '§10.5') },
    jumper: specified('JP3 pins 1 and 2 shorted', '§8.5'),
  },
  supply: {
    volts: specified({ min: 4.75, max: 5.25 }, '§3'),
    currentMa: specified({ typical: 400, max: 600 }, '§4'),
    displayOffMa: specified({ typical: 2, max: 10 }, '§4'),
    inrushFactor: specified(2, '§4'),
  },
  connector: { pins: LCD_PINS, source: specified('CN2', '§11.1') },
  jumpers: { m68: specified('JP2 open, as shipped', '§8.5'), i80: specified('JP2 shorted', '§8.5') },
  selfTest: specified('CN1 pins 2 and 3 joined at power-on', '§8.4'),
  variants: ['cgram-high-bits', 'reset-pin'],
  instructionSections: {
    clear: '§7.2',
    home: '§7.3',
    entryMode: '§7.4',
    displayControl: '§7.5',
    shift: '§7.6',
    functionSet: '§7.7',
    setCgramAddress: '§7.8',
  },
  sections: {
    ddram: '§7.9',
    cgram: '§8.1',
    address: '§7.12',
    busyFlag: '§7.12',
    write: '§7.10',
    read: '§7.11',
    nibbles: '§8.3.2',
    powerOn: '§8.2',
  },
};
