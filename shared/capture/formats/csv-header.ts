// The top of a CSV capture, as sigrok and Saleae Logic write it and as spreadsheets save it again.
import { quoted } from '../../format';
import { isSkipped, parseDecimal, parseLevel, parseTimestamp, splitRow } from './csv-cells';
import { CsvReader, type CsvClock, type CsvLayout } from './csv-reader';
import type { PrintedTimes } from './csv-rounding';
import { MAX_CHANNELS, NEEDS_SAMPLE_RATE, refusal, tooManyChannels, type TextHeader } from './format';
import { NS_BY_UNIT, parseSampleRateHz } from './sample-rate';

/** A comma comes last, because beside any other it is a decimal comma. */
const DELIMITERS = ['\t', ';', '|', ','];
const MAX_LINES_ABOVE = 1000;
/** The kind of a line is told from this much of it, and that of the times from this many rows. */
const GLANCE_LENGTH = 400;
const SAMPLE_ROWS = 100;
/** More rows than a bus has lines to set at one time. */
const STUCK_ROWS = 16;
/** sigrok's labels for its time column. */
const NS_BY_WORD: Record<string, number | undefined> = {
  seconds: 1e9,
  milliseconds: 1e6,
  microseconds: 1e3,
  nanoseconds: 1,
  picoseconds: 1e-3,
};
const TIME_LABEL = /^(?:time|timestamp|t|samples?|sample number)$/;
/** `Time[s]`, `Time [s]`, `Zeit (ms)` or `time_ns` */
const LABEL_WITH_UNIT = /(?:[[(]\s?|^(?:time|timestamp|t)[\s_])([munp]?s)(?:ec)?(?:\s?[\])])?$/;

/** A cell of a row of units under the header. The group is a unit of time. */
const UNIT_CELL = /^[[(]?(?:([munp]?s)(?:ec)?|v|volts?|logic|level|bits?|-?)[\])]?$/;

/** Logic 1 can write all its channels as one number. */
const WORD_LABEL = /\bdata ?\[(hex|dec|bin)\w{0,10}\]/i;
const RADIXES: Record<string, number | undefined> = { hex: 16, dec: 10, bin: 2 };
const WORD_CHANNELS = Array.from({ length: 16 }, (_, bit) => `Channel ${bit}`);

/** What stands above the samples, and the first of them. */
interface Top {
  delimiter: string;
  labels: string[] | undefined;
  /** From sigrok's comments. */
  listed: string[] | undefined;
  rateHz: number | undefined;
  rows: string[][];
  bodyAt: number;
  firstLine: number;
}

const folded = (label: string): string =>
  label.slice(0, 80).normalize('NFKC').toLowerCase().replace('μ', 'u');
function isTimeLabel(label: string): boolean {
  const name = folded(label);
  return TIME_LABEL.test(name) || LABEL_WITH_UNIT.test(name) || Object.hasOwn(NS_BY_WORD, name);
}

const isValue = (cell: string): boolean =>
  !Number.isNaN(parseDecimal(cell)) || parseLevel(cell) !== undefined || parseTimestamp(cell) !== undefined;

/** The delimiter with which this is a row of samples, if it is one. Columns of remarks may stand beside them. */
function delimiterOf(row: string): string | undefined {
  return DELIMITERS.find((delimiter) => {
    if (delimiter !== ',' && !row.includes(delimiter)) return false;
    const cells = splitRow(row, delimiter);
    const hasLevel = cells.some((cell) => parseLevel(cell) !== undefined);
    return hasLevel && !cells.some(isTimeLabel) && cells.filter(isValue).length > (cells.length * 2) / 3;
  });
}

/** The names in sigrok's `; Channels (6/8): RS, E, …`, which a spreadsheet may have taken for cells. */
function listedChannels(line: string): string[] | undefined {
  const names = /^[\s;#"]*channels\s\(\d+\/\d+\):(.*)/i.exec(line)?.[1].split(/[,;\t]/);
  return names?.map((name) => name.replaceAll('"', '').trim()).filter(Boolean);
}

function statedRateHz(line: string): number | undefined {
  const rate = /^[\s;#"]*(?:meta )?sample\s?rate:\s*([\d.,]*\d\s*[kmg]?(?:hz)?)/i.exec(line.slice(0, 200));
  return parseSampleRateHz(rate?.[1] ?? '');
}

/** The labels in the last lines above the samples. A row of units lends the header its unit of time. */
function labelsOf(above: readonly string[], delimiter: string): string[] | undefined {
  const last = above.at(-1);
  if (last === undefined) return undefined;
  const [header, cells] = [above.at(-2) ?? '', last].map((line) => splitRow(line, delimiter));
  const units = cells.map((cell) => UNIT_CELL.exec(folded(cell)));
  if (units.includes(null) || header.length < Math.max(2, cells.length)) return cells;
  return header.map((label, column) => {
    const unit = units[column]?.[1];
    return unit && !LABEL_WITH_UNIT.test(folded(label)) ? `${label} [${unit}]` : label;
  });
}

function findTop(head: string): Top | undefined {
  const lines = head.split('\n', MAX_LINES_ABOVE + SAMPLE_ROWS);
  const isRow = lines.map((line) => !isSkipped(line));
  let listed: string[] | undefined;
  let rateHz: number | undefined;
  const above: string[] = [];
  for (const [index, line] of lines.slice(0, MAX_LINES_ABOVE).entries()) {
    const [names, rate] = [listedChannels(line), statedRateHz(line)];
    listed = names ?? listed;
    rateHz = rate ?? rateHz;
    if (names || rate || !isRow[index]) continue;
    const delimiter = WORD_LABEL.test(above.at(-1) ?? '')
      ? DELIMITERS.find((each) => line.includes(each))
      : delimiterOf(line.slice(0, GLANCE_LENGTH));
    if (delimiter) {
      const rest = lines.filter((_, at) => at >= index && isRow[at]).slice(0, SAMPLE_ROWS);
      const [first, next] = rest.slice(0, 2).map((row) => splitRow(row, delimiter));
      const isTitle = rest.length > 2 && next.length > first.length + 1;
      // sigrok's older drivers call their channels 0, 1, 2 and so on.
      const isLabels = above.length === 0 && first.join() === listed?.join();
      if (!isTitle && !isLabels) {
        const labels = labelsOf(above, delimiter);
        const rows = rest.map((row) => splitRow(row, delimiter));
        const bodyAt = lines.slice(0, index).reduce((length, each) => length + each.length + 1, 0);
        return { delimiter, labels, listed, rateHz, rows, bodyAt, firstLine: index + 1 };
      }
    }
    above.push(line);
  }
  return undefined;
}

/** A script with a slip in it could have one row of numbers, but not a table with a header. */
export function looksLikeCsv(head: string): boolean {
  const top = findTop(head);
  if (!top) return false;
  const { listed, labels = [], rows } = top;
  return (
    listed !== undefined || labels.some(isTimeLabel) || (rows.length > 3 && rows[0].length === rows[1].length)
  );
}

/** Undefined if this is no table of samples. */
export function readCsvHeader(head: string, sampleRateHz?: number): TextHeader | undefined {
  const top = findTop(head);
  if (!top) return undefined;
  const { delimiter, listed, rows, bodyAt, firstLine } = top;
  const columnCount = rows[0].length;
  // With sigrok's list of channels, a line that does not fit the rows is a title.
  const isTitle = listed && top.labels?.length !== columnCount && !top.labels?.some(isTimeLabel);
  const labels = isTitle ? undefined : top.labels;
  const timeColumn = labels ? labels.findIndex(isTimeLabel) : rows.some(startsWithTime) ? 0 : -1;
  // One column past the limit is enough to refuse.
  const columns = (labels ?? rows[0])
    .slice(0, MAX_CHANNELS + 2)
    .map((_, column) => column)
    .filter((column) => column !== timeColumn);
  const radix =
    labels?.length === 2 ? RADIXES[WORD_LABEL.exec(labels[1])?.[1].toLowerCase() ?? ''] : undefined;
  const hasNames = labels !== undefined && !labels.some((label) => folded(label) === 'logic');
  const channels = radix
    ? WORD_CHANNELS
    : columns.map((column, index) => (hasNames ? labels[column] : listed?.[index]) || `ch${index}`);
  if (channels.length > MAX_CHANNELS) throw tooManyChannels(channels);
  if (labels && labels.length < columnCount) {
    const doubt =
      delimiter === ',' ? ' If its times have decimal commas, separate the columns by semicolons.' : '';
    throw refusal(
      `Line ${firstLine} has ${columnCount} columns, and the header ${labels.length}.${doubt}`,
      channels,
    );
  }
  if (labels && labels.filter(isTimeLabel).length > 1)
    throw refusal('It has several time columns. Export the digital channels alone, in one table.', channels);
  const rateHz = sampleRateHz ?? top.rateHz;
  const times = rows.map((row) => row[timeColumn] ?? '');
  if (timeColumn >= 0 && times.length >= STUCK_ROWS && times.every((time) => time === times[0])) {
    throw refusal(
      `Its first ${times.length} rows all have the time ${quoted(times[0])}. Export it with more digits; ` +
        'or, if sigrok made it from another file, decode that one.',
      channels,
    );
  }
  const clock =
    timeColumn < 0 ? counted(rateHz) : clockOf(labels?.[timeColumn], times, rateHz, listed !== undefined);
  if (!clock) throw refusal(NEEDS_SAMPLE_RATE, channels);
  const leastCount = rows[0].findLastIndex((cell) => parseLevel(cell) !== undefined) + 1;
  const layout: CsvLayout = {
    delimiter,
    radix,
    columnCount,
    leastCount,
    timeColumn,
    columns,
    channels,
    clock,
    firstLine,
  };
  return {
    format: 'csv',
    channels,
    periodNs: rateHz && 1e9 / rateHz,
    bodyAt,
    timesIn: clock.countsSamples ? undefined : (lines) => timesIn(lines, layout),
    createReader: (sink) => new CsvReader(layout, sink),
  };
}

function timesIn(lines: readonly string[], { delimiter, timeColumn, clock }: CsvLayout): PrintedTimes {
  // The last row is where the export was cut, which may be a round time long after the rest.
  const cells = lines
    .filter((line) => !isSkipped(line))
    .slice(0, -1)
    .map((line) => splitRow(line, delimiter)[timeColumn] ?? '');
  const isIso = clock.epochSeconds !== undefined;
  const fractionOf = (cell: string): string => /[.,]\d+/.exec(cell)?.[0] ?? '';
  return { cells: isIso ? cells.map(fractionOf) : cells, unitNs: clock.unitNs };
}

function startsWithTime([first]: string[]): boolean {
  return parseLevel(first) === undefined;
}

function counted(rateHz: number | undefined): CsvClock | undefined {
  return rateHz ? { unitNs: 1e9 / rateHz, origin: 0, countsSamples: true } : undefined;
}

function clockOf(
  label = 'time',
  times: readonly string[],
  rateHz: number | undefined,
  hasSigrokComments: boolean,
): CsvClock | undefined {
  const timestamp = parseTimestamp(times[0]);
  if (timestamp) return { unitNs: 1e9, origin: timestamp.fraction, epochSeconds: timestamp.seconds };
  const name = folded(label);
  const first = parseDecimal(times[0]);
  // With a trigger, Saleae's times start below 0.
  const origin = Math.min(first, 0) || 0;
  if (name.startsWith('sample'))
    return rateHz ? { unitNs: 1e9 / rateHz, origin, countsSamples: true } : undefined;
  const unit = LABEL_WITH_UNIT.exec(name)?.[1];
  if (unit) return { unitNs: NS_BY_UNIT[unit], origin };
  const isWhole = times.every((time) => /^\d*$/.test(time));
  if (!isWhole && !(hasSigrokComments && Number.isInteger(first) && first > 0))
    return { unitNs: NS_BY_WORD[name] ?? 1e9, origin };

  // sigrok counts in the first of ms, µs, ns and ps that is no longer than a sample.
  const unitNs = NS_BY_WORD[name] ?? (rateHz && 1e9 / 1000 ** Math.ceil(Math.log10(rateHz) / 3 - 1e-12));
  if (!unitNs) return undefined;
  // Up to libsigrok 0.5 it cuts the period to whole units, and gives the first sample the time of the second.
  if (rateHz && first === Math.floor(1e9 / rateHz / unitNs + 1e-9))
    return { unitNs: 1e9 / rateHz / first, origin: first, countsSamples: true, step: first };
  return { unitNs, origin: rateHz ? 0 : first };
}
