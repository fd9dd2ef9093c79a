import type { AnyController } from '../create-controller';
import { StreamController } from '../stream/controller';
import type { FrontEnd, Latch } from './front-end';
import { I80FrontEnd } from './i80';
import { M68FrontEnd } from './m68';
import { ParallelFrontEnd } from './parallel';
import { SerialFrontEnd } from './serial';
import { UartFrontEnd } from './uart';

export type { FrontEnd, Latch };

/** The pins of `controller` on the bus of its set-up. */
export function createFrontEnd(controller: AnyController): FrontEnd {
  const { family } = controller.setup.bus;
  if (controller instanceof StreamController) {
    return family === 'uart' ? new UartFrontEnd(controller) : new ParallelFrontEnd(controller);
  }
  if (family === 'serial') return new SerialFrontEnd(controller);
  return family === 'i80' ? new I80FrontEnd(controller) : new M68FrontEnd(controller);
}
