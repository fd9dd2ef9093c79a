import { dataBytes, type Operation } from '../../operations';
import { Control, Escape, LONGEST_OPEN_SEQUENCE } from './codes';

/** The power-on state by command. The spaces first finish any ESC sequence that an earlier host left open. */
export function initialiseStream(): Operation[] {
  return dataBytes(...Array<number>(LONGEST_OPEN_SEQUENCE).fill(0x20), Control.escape, Escape.initialise);
}
