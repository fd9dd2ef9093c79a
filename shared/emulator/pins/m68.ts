import { Line } from '../../modules/buses';
import { StrobedFrontEnd, strobeLine, type Strobe } from './strobed';

const READING = Line.direction | Line.strobe;

/** Writes are taken as E falls with R/W low; reads are driven while E and R/W are high (Futaba §3-1-1). */
export class M68FrontEnd extends StrobedFrontEnd {
  protected readonly selectLines = Line.select | Line.direction;
  protected readonly selectSetup = 'The RS and R/W set-up time';
  protected readonly selectHold = 'The RS and R/W hold time';
  private readonly enable = strobeLine('E', 'high', this.timing.pulseNs, this.timing.recoveryNs);

  protected get isOutputEnabled(): boolean {
    return (this.levels & READING) === READING;
  }

  protected get heldStrobe(): Strobe | undefined {
    return this.levels & Line.strobe ? this.enable : undefined;
  }

  protected endsNow(changed: number): boolean {
    return (changed & Line.strobe) !== 0;
  }

  protected beginIfStrobed(changed: number): void {
    if (changed & this.levels & Line.strobe) this.begin(this.enable, (this.levels & Line.direction) !== 0);
  }
}
