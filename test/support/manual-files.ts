import { resolveSetup } from '../../shared/modules/setup';
import { csvOf, PROBES, sessionOf } from './captures';
import { AUX, edgesOf, SELECT, STROBE } from './edges';
import { compile, FUTABA, LCD } from './emulate';

function driverEdges(choice) {
  const setup = resolveSetup(choice);
  return edgesOf(setup, compile(['cmd 0x0C', 'text "Hello"'], setup));
}

/** The reader's own files that the manual's examples name. */
export const SAMPLE_FILES = {
  'driver.sr': () => sessionOf(driverEdges({ module: LCD, bus: 'm68-4' }), PROBES['m68-4'], 10e6),
  'export.csv': () =>
    csvOf(driverEdges({ module: FUTABA, bus: 'serial' }), {
      'Channel 0': SELECT,
      'Channel 1': STROBE,
      'Channel 2': AUX,
    }),
};
