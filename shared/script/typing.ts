import { UNKNOWN } from '../certainty';
import { cellOf } from '../diff/memory';
import type { AnyController } from '../emulator/create-controller';
import { ddramAddress, indexOnGlass } from '../emulator/hd44780/addresses';
import { Hd44780Controller } from '../emulator/hd44780/controller';
import { DisplayControl, Instruction } from '../emulator/hd44780/instructions';
import { entryModeOf, INCREMENT } from '../emulator/hd44780/sequences';
import { Control } from '../emulator/stream/codes';
import { hex } from '../format';
import { BACKSPACE, ENTER } from './keys';

export function textStatement(text: string): string {
  return `text "${text.replace(/["\\]/g, '\\$&')}"`;
}

/** The statements that make a module take one key as a text field would. */
export function statementsForKey(controller: AnyController, key: string): string[] {
  if (controller instanceof Hd44780Controller) return hd44780Key(controller, key);
  const data = (...bytes: number[]): string[] => [`data ${bytes.map(hex).join(' ')}`];
  if (key === BACKSPACE) return data(Control.backSpace, 0x20, Control.backSpace);
  return key === ENTER ? data(Control.clear, Control.carriageReturn) : [textStatement(key)];
}

function hd44780Key(controller: Hd44780Controller, key: string): string[] {
  const { registers, certainty } = controller.state;
  const { rows, columns } = controller.profile.glass;
  const places = (registers.twoLines ? rows : 1) * columns;
  const goTo = (place: number): string => {
    const wrapped = (place + places) % places;
    const index = indexOnGlass(
      Math.floor(wrapped / columns),
      wrapped % columns,
      registers.shift,
      registers.twoLines,
    );
    return `cmd ${hex(Instruction.setDdramAddress | ddramAddress(index, registers.twoLines))}`;
  };
  const cell =
    registers.inCgram || certainty.address === UNKNOWN ? undefined : cellOf(controller, registers.address);
  const place = cell ? cell.row * columns + cell.column : 0;

  const statements: string[] = [];
  if (!controller.isDisplayOn)
    statements.push(
      `cmd ${hex(Instruction.displayControl | DisplayControl.display | DisplayControl.cursor)}`,
    );
  if (entryModeOf(registers) !== INCREMENT || controller.core.awaitsBrightness)
    statements.push(`cmd ${hex(INCREMENT)}`);
  if (key === BACKSPACE) return [...statements, goTo(place - 1), textStatement(' '), goTo(place - 1)];
  if (key === ENTER) return [...statements, goTo(place - (place % columns) + columns)];
  if (!cell) statements.push(goTo(0));
  statements.push(textStatement(key));
  // The counter runs on into hidden cells, or into the other line where the window is shifted across its end.
  const isAtEdge = (place + 1) % columns === 0 || registers.address % 0x40 === 0x27;
  return isAtEdge ? [...statements, goTo(place + 1)] : statements;
}
