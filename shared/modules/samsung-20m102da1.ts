// Samsung SDI 20M102DA1 specification, tentative edition. Its pin table and font figures are lost.
import { assumed, MS, specified, US } from './figure';
import type { StreamProfile } from './profile';

const SIBLING = 'Samsung 20S401DA1';
const FROM_CHARACTER = 'from the character size in §4.3';
const FIFTY_NS = specified(50, '§4.8');

export const SAMSUNG_20M102DA1: StreamProfile = {
  name: '20M102DA1',
  maker: 'Samsung',
  family: 'stream',
  buses: ['parallel', 'uart'],
  glass: {
    rows: 1,
    columns: 20,
    eighthRow: specified('none', '§4.1'),
    dotMm: assumed({ width: 0.71, height: 1.114 }, FROM_CHARACTER),
    dotPitchMm: assumed({ width: 0.91, height: 1.314 }, FROM_CHARACTER),
    cellPitchMm: specified({ width: 5.85, height: 9 }, '§4.3'),
  },
  fonts: assumed(['samsung_ct0', 'samsung_ct1'], SIBLING),
  brightnessSteps: specified([25, 50, 75, 100], '§5.2.16 [3]'),
  busyMaxNs: specified(500 * US, '§4.8'),
  userGlyphs: specified(16, '§5.2.16 [1]'),
  blinkStepMs: specified(14.5, '§5.2.16 [4]'),
  defaultBlinkSteps: specified(20, '§5.2.16 [4]'),
  selfTest: specified('RXD low for 100 ms at power-on or initialisation', '§5.3'),
  selfTestLowNs: specified(100 * MS, '§5.3'),
  uartBauds: specified([300, 600, 1200, 2400, 4800, 9600, 19200], 'Table 14'),
  timing: {
    parallel: {
      pulseNs: FIFTY_NS,
      selectSetupNs: FIFTY_NS,
      selectHoldNs: FIFTY_NS,
      dataSetupNs: FIFTY_NS,
      dataHoldNs: FIFTY_NS,
      busyDelayNs: FIFTY_NS,
      busyRecoveryNs: FIFTY_NS,
    },
  },
  powerOn: { settleNs: assumed(200 * MS, 'not given; twice the self-test window of §5.3') },
  supply: {
    volts: specified({ min: 4.5, max: 5.5 }, '§4.6'),
    currentMa: specified({ typical: 300, max: 450 }, '§4.7'),
    inrushFactor: specified(3, '§4.7'),
  },
  connector: {
    pins: {
      ...Object.fromEntries(Array.from({ length: 8 }, (_, bit) => [`DB${bit}`, String(8 - bit)])),
      WR: '9',
      SEL: '10',
      RXD: '11',
      BUSY: '12',
      GND: '13, 14',
      VCC: '15, 16',
    },
    source: assumed('16 pins; the 3-pin serial header has 1 Vcc, 2 RXD, 3 GND', SIBLING),
  },
  jumpers: {
    parallel: specified('F0 open starts in font CT0, as shipped; shorted, in CT1', 'Table 14'),
    uart: specified(
      'B2 to B0 set the rate, P1 and P0 the parity; all open, as shipped, is 19200 even',
      'Table 14',
    ),
  },
  variants: ['scroll-starts'],
  sections: { controls: '§5.2', escapes: '§5.2.16', busy: '§5' },
};
