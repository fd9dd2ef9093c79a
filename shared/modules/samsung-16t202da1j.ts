// Samsung SDI 16T202DA1J specification, revision 1.0. Its timing figures are lost, so most times come
// from the likely controller, NEC's µPD16314.
import { LCD_PINS } from './connector-14';
import { assumed, MS, specified, US } from './figure';
import type { Duration, Hd44780Profile } from './profile';

const CONTROLLER = 'µPD16314';
const LCD_TIMES = '§6.1 gives no times; an HD44780 LCD (§2.1), with margin';
const START: Duration = {
  maxNs: assumed(100 * US, 'sibling module'),
  settleNs: assumed(100 * MS, 'as long as the Futaba and Noritake modules specify'),
};

export const SAMSUNG_16T202DA1J: Hd44780Profile = {
  name: '16T202DA1J',
  maker: 'Samsung',
  family: 'hd44780',
  buses: ['m68-8', 'm68-4', 'i80-8', 'i80-4'],
  glass: {
    rows: 2,
    columns: 16,
    eighthRow: specified('bar', 'Table 11'),
    solidBarMm: assumed(0.495, 'what the display size in §4.3 leaves for it'),
    dotMm: specified({ width: 0.372, height: 0.534 }, '§4.3'),
    dotPitchMm: assumed({ width: 0.472, height: 0.635 }, 'from the character size in §4.3'),
    cellPitchMm: specified({ width: 3.3, height: 6.15 }, '§4.3'),
  },
  fonts: assumed(['vfd_japanese'], '§2.7 and sibling modules'),
  brightnessBy: specified('function-set', '§6.2.6'),
  brightnessSteps: specified([100, 75, 50, 25], '§6.2.6'),
  oneLineMode: specified('supported', '§6.2.6'),
  busyFlag: specified('used', '§5.1.1'),
  clear: { settleNs: assumed(2.3 * MS, LCD_TIMES) },
  home: { settleNs: assumed(2.3 * MS, LCD_TIMES) },
  instruction: { settleNs: assumed(50 * US, LCD_TIMES) },
  addressWrap: assumed(true, 'Futaba M162SD53AA §4-1'),
  cursorShiftLoadsRead: specified(true, '§6.2.11'),
  blinkHz: specified(1, '§6.2.4'),
  timing: {
    m68: {
      cycleNs: assumed(500, CONTROLLER),
      pulseNs: assumed(230, CONTROLLER),
      recoveryNs: assumed(230, CONTROLLER),
      selectSetupNs: assumed(20, CONTROLLER),
      selectHoldNs: assumed(10, CONTROLLER),
      dataSetupNs: assumed(80, CONTROLLER),
      dataHoldNs: assumed(10, CONTROLLER),
      readDelayNs: assumed(160, CONTROLLER),
    },
    i80: {
      cycleNs: specified(200, 'revision table'),
      pulseNs: assumed(30, CONTROLLER),
      recoveryNs: assumed(100, CONTROLLER),
      readPulseNs: assumed(70, CONTROLLER),
      readRecoveryNs: specified(100, 'revision table'),
      selectSetupNs: assumed(10, CONTROLLER),
      selectHoldNs: assumed(10, CONTROLLER),
      dataSetupNs: assumed(30, CONTROLLER),
      dataHoldNs: assumed(10, CONTROLLER),
      readDelayNs: assumed(70, CONTROLLER),
    },
  },
  powerOn: START,
  minOffNs: assumed(100 * MS, 'sibling module'),
  reset: { pulseNs: specified(500, '§5.3.2'), recovery: START, jumper: specified('JP1 shorted', '§5.4') },
  supply: {
    volts: specified({ min: 4.5, max: 5.5 }, '§4.6'),
    currentMa: specified({ typical: 130, max: 200 }, '§4.7'),
    inrushFactor: specified(3, '§4.7'),
  },
  connector: { pins: LCD_PINS, source: specified('14-pin row', '§4.9') },
  jumpers: { m68: specified('JP0 open, as shipped', '§5.4'), i80: specified('JP0 shorted', '§5.4') },
  variants: ['i80-dummy-read', 'busy-flag', 'cgram-high-bits', 'reset-pin'],
  instructionSections: {
    clear: '§6.2.1',
    home: '§6.2.2',
    entryMode: '§6.2.3',
    displayControl: '§6.2.4',
    shift: '§6.2.5',
    functionSet: '§6.2.6',
    setCgramAddress: '§6.2.7',
  },
  sections: {
    ddram: '§5.1.3',
    cgram: '§5.1.5',
    address: '§5.1.2',
    busyFlag: '§6.2.9',
    write: '§6.2.10',
    read: '§6.2.11',
    nibbles: '§5.2',
    powerOn: '§5.3.1',
  },
};
