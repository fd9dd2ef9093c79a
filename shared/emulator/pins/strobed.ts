import { SPECIFIED, UNKNOWN } from '../../certainty';
import { Line, linesOf } from '../../modules/buses';
import type { Figure } from '../../modules/figure';
import type { Hd44780Controller } from '../hd44780/controller';
import { FrontEnd, NEVER } from './front-end';

/** The names and limits of one strobe line. */
export interface Strobe {
  pulse: string;
  recovery: string;
  cycle: string;
  pulseNs: Figure | undefined;
  recoveryNs: Figure | undefined;
}

/** What the M68 and i80 buses share: data lines, RS, a pulse for each transfer, and /RST. */
export abstract class StrobedFrontEnd extends FrontEnd<Hd44780Controller> {
  protected active: Strobe | undefined;
  private isRead = false;
  private isData = false;
  private isClean = true;
  private startedNs = NEVER;
  private endedNs = NEVER;
  private writtenNs = NEVER;
  private selectChangedNs = NEVER;
  private dataChangedNs = NEVER;
  private resetFellNs = NEVER;
  private readonly dataLines = linesOf(this.controller.setup.bus) & Line.data;

  /** The lines that say what kind of transfer a strobe is, and their name in findings. */
  protected abstract readonly selectLines: number;
  protected abstract readonly selectSetup: string;
  protected abstract readonly selectHold: string;
  protected abstract endsNow(changed: number): boolean;
  protected abstract beginIfStrobed(changed: number): void;
  /** Whether the levels ask the module to drive the bus, with or without a proper edge. */
  protected abstract get isOutputEnabled(): boolean;

  protected onChange(changed: number, before: number): void {
    const { nowNs } = this.controller;
    // Edges at one instant: the strobe ends on the old levels, and the next begins on the new ones.
    if (this.active && this.endsNow(changed)) this.end(this.active, before);
    if (changed & this.selectLines) {
      this.checkHold(this.selectHold, this.active ? nowNs : this.endedNs, this.timing.selectHoldNs);
      this.selectChangedNs = nowNs;
    }
    if (changed & this.dataLines) {
      this.checkHold('The data hold time', this.writtenNs, this.timing.dataHoldNs);
      this.dataChangedNs = nowNs;
    }
    if (changed & Line.aux) this.onResetEdge();
    this.beginIfStrobed(changed);
    this.driven = this.isOutputEnabled ? this.dataLines : 0;
  }

  override setPower(timeNs: number, on: boolean): void {
    super.setPower(timeNs, on);
    this.output = 0;
    if (on && this.isOutputEnabled) this.driven = this.dataLines;
  }

  protected forgetTransfer(): void {
    this.active = undefined;
  }

  protected begin(strobe: Strobe, isRead: boolean): void {
    const { controller, timing } = this;
    if (!(this.levels & Line.aux) && controller.variants['reset-pin'] === 'wired') return;
    const setUp = this.since(this.selectSetup, this.selectChangedNs, timing.selectSetupNs);
    const recovered = this.since(strobe.recovery, this.endedNs, strobe.recoveryNs);
    this.isClean = this.since(strobe.cycle, this.startedNs, timing.cycleNs) && setUp && recovered;
    this.active = strobe;
    this.isRead = isRead;
    this.isData = (this.levels & Line.select) !== 0;
    this.startedNs = controller.nowNs;
    if (!isRead) return;
    this.output = controller.read(this.isData, this.isClean ? SPECIFIED : UNKNOWN).value;
    this.outputSinceNs = controller.nowNs;
  }

  private end(strobe: Strobe, levels: number): void {
    const { controller, timing } = this;
    const isWide = this.since(strobe.pulse, this.startedNs, strobe.pulseNs);
    this.active = undefined;
    this.endedNs = controller.nowNs;
    if (this.isRead) {
      this.since('The wait for read data', this.startedNs, timing.readDelayNs);
      if (!isWide) controller.doubtEverything(UNKNOWN);
      return;
    }
    const isClean =
      this.since('The data set-up time', this.dataChangedNs, timing.dataSetupNs) && isWide && this.isClean;
    this.writtenNs = controller.nowNs;
    // Lines that are not wired float high.
    controller.write(
      this.isData,
      (levels | ~this.dataLines) & 0xff,
      'unknown',
      isClean ? SPECIFIED : UNKNOWN,
    );
  }

  private onResetEdge(): void {
    if (this.levels & Line.aux) this.controller.reset(this.controller.nowNs - this.resetFellNs);
    else this.resetFellNs = this.controller.nowNs;
  }
}
