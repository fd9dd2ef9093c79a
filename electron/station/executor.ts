// Runs a plan on one unit. It knows nothing of serial numbers or of where results are kept.
import { placeText } from '../../shared/diff/glass';
import type { Cause } from '../../shared/diff/report';
import type { Screen } from '../../shared/emulator/screen';
import { Instruction } from '../../shared/emulator/hd44780/instructions';
import { UserError } from '../../shared/errors';
import { commands, dataBytes, type Operation } from '../../shared/operations';
import type { Picture } from '../../shared/optics/picture';
import { problemOf } from '../../shared/optics/problems';
import { OPTICAL_QUANTITIES, type Plan, type PlanStep } from '../../shared/plans/plan';
import { QUANTITIES, type Quantity } from '../../shared/plans/schema';
import { quantity as withUnit } from '../../shared/records/describe';
import type { RunOutcome, StepRecord } from '../../shared/records/record';
import { badDotCount, type Examination } from '../../shared/suites/examination';
import { suiteFor } from '../../shared/suites/suite';
import { NOTHING_OBSERVED, type Bench } from '../bench/bench';
import { interruption } from '../bench/compare';
import { confirmCamera } from '../bench/glass-steps';
import { isOpticalProblem } from '../camera/camera';
import { SuiteRun } from '../validation/suite-run';
import { validate } from '../validation/validate';

export interface Operator {
  /** Puts a question beside the screen that the module should be showing. */
  ask(question: string, expected: Screen): Promise<boolean>;
  signal?: AbortSignal;
}

type StepResult = Pick<StepRecord, 'outcome' | 'detail' | 'measurements'>;
const LISTED_MISMATCHES = 3;

/** Refuses, before a run begins, a plan that this fixture could only pass by leaving something out. */
export function checkFixture(bench: Bench, { steps }: Plan): void {
  for (const step of steps) {
    if (step.kind === 'check') continue;
    bench.checkPossible(step.operations ?? []);
    if (step.kind !== 'measure') continue;
    if (step.quantity in OPTICAL_QUANTITIES && !bench.eye)
      throw new UserError(`The step "${step.name}" measures the glass, so this plan needs a camera.`);
    if (step.quantity.startsWith('supply') && !bench.bridge.isFull) {
      throw new UserError(
        `The step "${step.name}" measures the supply, which a bare fixture cannot. Use a full one.`,
      );
    }
  }
}

class Execution {
  readonly suite: SuiteRun;
  readonly mismatches: { message: string }[] = [];
  readonly deviations: { message: string }[] = [];
  hasScriptFailed = false;
  /** The last script left the glass dark, and the camera has not been shown anything since. */
  private hasSeenOnlyDark = false;

  constructor(
    private readonly bench: Bench,
    private readonly operator: Operator,
    steps: readonly PlanStep[],
  ) {
    this.suite = new SuiteRun(bench);
    for (const step of steps.filter((each) => each.kind === 'measure'))
      for (const kind of OPTICAL_QUANTITIES[step.quantity] ?? []) this.suite.tolerated.add(kind);
  }

  async run(step: PlanStep): Promise<StepResult> {
    if (step.kind === 'check') {
      const { status, detail, measurements } = await this.suite.run(step.check);
      if (status === 'not-covered' && step.isRequired && !(step.check.usesCamera && this.hasFailed)) {
        throw new UserError(`The plan needs the check "${step.name}", which could not be made. ${detail}`);
      }
      const outcome = status === 'fail' || status === 'not-covered' ? status : 'pass';
      return { outcome, detail, measurements };
    }
    const played = step.operations ? await this.play(step.name, step.operations) : await this.keepState();
    if (step.kind === 'script' || played.outcome === 'fail') return played;
    if (step.kind === 'ask') {
      const isRight = await this.operator.ask(step.question, this.bench.emulator.controller.screen());
      const detail = `The operator answered ${isRight ? 'yes' : 'no'}: ${step.question}`;
      return isRight ? { outcome: 'pass', detail, measurements: [] } : this.fail(step.name, detail);
    }
    const { name, min, max, quantity } = step;
    const isOptical = quantity in OPTICAL_QUANTITIES;
    const value = isOptical ? await this.measureGlass(quantity) : await this.measure(quantity);
    if (value === undefined && isOptical) return this.unmeasured(name);
    if (value === undefined)
      return this.fail(name, 'The module drew far too much current, so the bridge cut its power.');
    const unit = QUANTITIES[quantity];
    const passed = value >= (min ?? -Infinity) && value <= (max ?? Infinity);
    // The defects that broke the limit belong in the diagnosis.
    if (!passed) for (const kind of OPTICAL_QUANTITIES[quantity] ?? []) this.suite.tolerated.delete(kind);
    const measurements = [{ name, value, unit, min, max, passed }];
    const limit = value < (min ?? -Infinity) ? `the least allowed is ${min}` : `the most allowed is ${max}`;
    return passed
      ? { outcome: 'pass', measurements }
      : { ...this.fail(name, `${withUnit(value, unit)}; ${`${limit} ${unit}`.trim()}.`), measurements };
  }

  /** A dark screen counts only if the camera still sees the glass. Gives why not. It replaces the screen. */
  async confirmDarkScreen(): Promise<string | undefined> {
    if (!this.hasSeenOnlyDark) return undefined;
    this.hasSeenOnlyDark = false;
    await confirmCamera(this.bench);
    const { problem } = this.bench.evidence.glass;
    this.suite.opticalProblem ??= problem;
    return problem;
  }

  private get hasFailed(): boolean {
    return this.mismatches.length + this.suite.mismatches.length > 0;
  }

  /** A limit that could not be checked leaves a unit with no verdict, unless it has failed already. */
  private unmeasured(name: string): StepResult {
    const detail =
      (this.suite.opticalProblem ??= `The camera could not measure "${name}". Lock its exposure, and light more dots.`);
    return { outcome: 'not-covered', detail, measurements: [] };
  }

  private async measureGlass(quantity: Quantity): Promise<number | undefined> {
    const { bench, suite } = this;
    const condition = suite.examination?.condition;
    if (!condition || suite.opticalProblem) return undefined;
    if (quantity === 'bad-dots') return badDotCount(bench.setup.profile.glass, condition.defects);
    if (quantity === 'uniformity') return condition.uniformity && Math.round(100 * condition.uniformity);
    try {
      return (await bench.glass?.glance())?.brightness ?? undefined;
    } catch (error) {
      if (!isOpticalProblem(error)) throw error;
      suite.opticalProblem = error.message;
      return undefined;
    }
  }

  private fail(name: string, detail: string): StepResult {
    this.mismatches.push({ message: `${name}: ${detail}` });
    return { outcome: 'fail', detail, measurements: [] };
  }

  /** A step with no script sees the module as the step before left it, if that left it in a known state. */
  private async keepState(): Promise<StepResult> {
    await this.suite.ensureSetUp();
    return { outcome: 'pass', measurements: [] };
  }

  private async play(name: string, operations: readonly Operation[]): Promise<StepResult> {
    const { bench, suite } = this;
    await suite.restart();
    await suite.askGlass();
    await bench.run(operations, this.operator.signal);
    await bench.conclude();
    const { verdict, mismatches, deviations, optics } = bench.report();
    suite.opticalProblem ??= optics?.problem;
    const named = (list: { message: string }[]): { message: string }[] =>
      list.slice(0, LISTED_MISMATCHES).map(({ message }) => ({ message: `${name}: ${message}` }));
    this.mismatches.push(...named(mismatches));
    this.deviations.push(...named(deviations));
    this.hasSeenOnlyDark = verdict === 'pass' && bench.evidence.glass.isDarkAsExpected;
    this.hasScriptFailed ||= verdict === 'fail';
    const outcome = verdict === 'pass' || verdict === 'fail' ? verdict : 'not-covered';
    return { outcome, detail: mismatches.at(0)?.message, measurements: [] };
  }

  private async measure(quantity: Quantity): Promise<number | undefined> {
    const { bench } = this;
    if (quantity === 'busy-time') {
      const outcome = await bench.exercise(
        bench.setup.profile.family === 'stream' ? dataBytes(0x20) : commands(Instruction.clear),
      );
      return outcome && outcome.busy.longestNs / 1000;
    }
    const reading = await bench.measureSupply();
    return quantity === 'supply-current' ? reading?.currentMa : reading?.volts;
  }
}

/** A defect gives the inspection its verdict. If a plan's limit allows that defect, an unsure dot may be one more. */
function doubtOf(examination: Examination | undefined): string | undefined {
  const first = examination?.condition?.unsure.at(0);
  return first && problemOf('unsure', `The first place in doubt is at ${placeText(first)}.`).message;
}

/** Never throws for a problem of link or fixture: that is an outcome too. The unit is off when it returns. */
export async function execute(
  bench: Bench,
  plan: Plan,
  operator: Operator,
): Promise<RunOutcome & { picture?: Picture }> {
  const { bridge, eye } = bench;
  const planned = eye ? plan.stepsWithCamera : plan.steps;
  const execution = new Execution(bench, operator, planned);
  const { suite } = execution;
  const steps: StepRecord[] = [];
  const hasFailed = (): boolean => steps.some(({ outcome }) => outcome === 'fail');
  let ending: Pick<RunOutcome, 'verdict' | 'error'>;
  let diagnosis: Cause[] = [];
  let picture: Picture | undefined;
  let startMs = bridge.link.wire.nowMs();
  if (eye) eye.telling = undefined;
  try {
    await suite.powerUp();
    startMs = bridge.poweredAtMs;
    let last: PlanStep | undefined;
    let lastScript: StepRecord | undefined;
    for (const [index, step] of planned.entries()) {
      operator.signal?.throwIfAborted();
      if (hasFailed() && (plan.stopAtFirstFailure || suite.blocked || bench.isHalted)) break;
      // A script can leave any state, the power off included, and checks start from a known one.
      if (step.kind === 'check' && last && last.kind !== 'check') await suite.restart();
      const startedAt = Date.now();
      steps.push({ name: step.name, startedAt, ...(await execution.run(step)), endedAt: Date.now() });
      last = step;
      if (step.kind !== 'check' && step.operations) lastScript = steps.at(-1);
      const next = planned.at(index + 1);
      if (hasFailed() || (next && next.kind !== 'check' && !next.operations)) continue;
      const detail = await execution.confirmDarkScreen();
      if (detail && lastScript) Object.assign(lastScript, { outcome: 'not-covered', detail });
    }
    // Before the diagnosis changes the screen.
    if (hasFailed()) picture = eye?.telling ?? (await bench.glass?.snapshot());
    if (hasFailed()) diagnosis = await suite.diagnose();
    if (diagnosis.length === 0 && execution.hasScriptFailed)
      ({ diagnosis } = await validate(bridge.link, plan.setup, { signal: operator.signal }));
    const hasObserved = steps.some(({ outcome }) => outcome === 'pass');
    const error =
      suite.opticalProblem ?? doubtOf(suite.examination) ?? (hasObserved ? undefined : NOTHING_OBSERVED);
    ending = hasFailed() ? { verdict: 'fail' } : error ? { verdict: 'error', error } : { verdict: 'pass' };
    // Inside the try: a link that is lost before the unit is known to be off leaves no verdict.
    await bridge.powerDown();
  } catch (error) {
    ending = interruption(error, operator.signal);
    await bridge.powerDown().catch(() => undefined);
  }

  const endedAt = Date.now();
  const skipped = planned.slice(steps.length).map(({ name }): StepRecord => ({
    name,
    outcome: 'skipped',
    startedAt: endedAt,
    endedAt,
    measurements: [],
  }));
  const made = steps.filter(({ outcome }) => outcome !== 'not-covered').map(({ name }) => name);
  const names = new Set([
    ...suiteFor(plan.setup, eye !== undefined).map(({ id }) => id),
    ...planned.map(({ name }) => name),
  ]);
  return {
    ...ending,
    endedAt,
    benchTimeMs: Number((bridge.link.wire.nowMs() - startMs).toFixed(1)),
    steps: [...steps, ...skipped],
    mismatches: [...suite.mismatches, ...execution.mismatches],
    deviations: [...suite.deviations, ...execution.deviations],
    diagnosis,
    ...(ending.verdict === 'fail' && picture && { picture }),
    notCovered: [...names].filter((name) => !made.includes(name)),
  };
}
