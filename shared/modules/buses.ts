/**
 * One harness serves every bus: eight data lines and five control lines, whose meaning depends on the
 * bus. Pin levels travel as a bit mask of these lines.
 */
export const Line = {
  data: 0x00ff,
  /** RS, STB or /SEL */
  select: 0x0100,
  /** R/W or /WR */
  direction: 0x0200,
  /** /RST, SI/SO or RXD */
  aux: 0x0400,
  /** E, /RD, SCK or WR */
  strobe: 0x0800,
  busy: 0x1000,
  all: 0x1fff,
} as const;

export const BUS_NAMES = ['m68-8', 'm68-4', 'i80-8', 'i80-4', 'serial', 'parallel', 'uart'] as const;
export type BusName = (typeof BUS_NAMES)[number];
export type BusFamily = 'm68' | 'i80' | 'serial' | 'parallel' | 'uart';

export interface Signal {
  /** As `--fault` writes it. */
  name: string;
  /** As the datasheets print it. */
  label: string;
  line: number;
}

export interface Bus {
  name: BusName;
  title: string;
  family: BusFamily;
  /** Data lines that are wired: 8, 4 (DB4 to DB7) or none. */
  width: 8 | 4 | 0;
  signals: readonly Signal[];
  /** Levels of the control lines between transfers. */
  idle: number;
}

const signal = (name: string, line: number, label = name): Signal => ({ name, label, line });

const dataSignals = (width: 8 | 4): Signal[] =>
  Array.from({ length: width }, (_, index) => 8 - width + index).map((bit) => signal(`DB${bit}`, 1 << bit));

const m68 = (width: 8 | 4): Bus => ({
  name: `m68-${width}`,
  title: `M68, ${width}-bit`,
  family: 'm68',
  width,
  signals: [
    signal('RST', Line.aux, '/RST'),
    signal('RS', Line.select),
    signal('RW', Line.direction, 'R/W'),
    signal('E', Line.strobe),
    ...dataSignals(width),
  ],
  idle: Line.direction | Line.aux,
});

const i80 = (width: 8 | 4): Bus => ({
  name: `i80-${width}`,
  title: `i80, ${width}-bit`,
  family: 'i80',
  width,
  signals: [
    signal('RST', Line.aux, '/RST'),
    signal('RS', Line.select),
    signal('WR', Line.direction, '/WR'),
    signal('RD', Line.strobe, '/RD'),
    ...dataSignals(width),
  ],
  idle: Line.direction | Line.aux | Line.strobe,
});

export const BUSES: Record<BusName, Bus> = {
  'm68-8': m68(8),
  'm68-4': m68(4),
  'i80-8': i80(8),
  'i80-4': i80(4),
  serial: {
    name: 'serial',
    title: 'Synchronous serial',
    family: 'serial',
    width: 0,
    signals: [signal('SIO', Line.aux, 'SI/SO'), signal('STB', Line.select), signal('SCK', Line.strobe)],
    idle: Line.select | Line.aux | Line.strobe,
  },
  parallel: {
    name: 'parallel',
    title: 'Parallel with BUSY',
    family: 'parallel',
    width: 8,
    signals: [
      signal('WR', Line.strobe),
      signal('SEL', Line.select, '/SEL'),
      signal('RXD', Line.aux, 'RXD/T0'),
      signal('BUSY', Line.busy),
      ...dataSignals(8),
    ],
    idle: Line.select | Line.aux | Line.strobe,
  },
  uart: {
    name: 'uart',
    title: 'UART',
    family: 'uart',
    width: 0,
    signals: [signal('RXD', Line.aux, 'RXD/T0'), signal('BUSY', Line.busy)],
    idle: Line.select | Line.aux | Line.strobe,
  },
};

/** The lines that a bus wires between bridge and module, or that a fault lies on. */
export function linesOf({ signals }: Pick<Bus, 'signals'>): number {
  return signals.reduce((lines, { line }) => lines | line, 0);
}

export function signalsIn(bus: Bus, lines: number): Signal[] {
  return bus.signals.filter(({ line }) => line & lines);
}

export function hasResetLine(bus: Bus): boolean {
  return bus.signals.some(({ name }) => name === 'RST');
}
