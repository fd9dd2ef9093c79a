// A production line on virtual benches, with bad units, a noisy link, and cables that are pulled.
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { Bench } from '../../electron/bench/bench';
import { RecordStore } from '../../electron/station/records/store';
import { testUnit } from '../../electron/station/unit-test';
import { builtInPlan } from '../../shared/plans/read-plan';
import { randomBelow, randomOf, seededRandom } from '../../shared/random';
import { isJudged } from '../../shared/records/record';
import { parseFault } from '../../shared/socket/faults';
import { connected } from './bench';
import { LCD_PAIRS, PAIRS } from './emulate';
import { causeText, observableFaults, randomCase } from './faults';

const FIXTURES = 4;
const BAD_SHARE = 0.3;
const ACCIDENT_SHARE = 0.1;
const LINK_ERRORS = [0, 0, 0.001, 0.001, 0.01];
/** An accident comes this long after the start of a run at most. If that run is over, it hits the next. */
const ACCIDENT_WITHIN_MS = 400;
/** Neither depends on how busy the computer is. The second catches a loop in which no time passes. */
const HANG = { benchMs: 60_000, reads: 1e6 };
const VERDICTS = ['none', 'pass', 'fail', 'error', 'aborted'];

const ACCIDENTS = {
  unplug: (virtual) => void (virtual.isUnplugged = true),
  'brown-out': (virtual) => virtual.resetBoard(),
};

class Hang extends Error {}

/** One connection, from plugging in until it is lost. */
class SoakFixture {
  accident;
  /** The kind of accident that has happened, if one has. */
  suffered;

  static async plugIn(random) {
    const choice = { ...randomCase(random, [...PAIRS, ...LCD_PAIRS]).choice, fault: [] };
    return new SoakFixture(choice, await connected(choice));
  }

  constructor(choice, { link, setup, virtual }) {
    Object.assign(this, { choice, virtual, bench: new Bench(link, setup), plan: builtInPlan(setup) });
    const read = virtual.read.bind(virtual);
    virtual.read = (untilMs) => {
      if (virtual.nowMs > this.deadlineMs || ++this.reads > HANG.reads) throw new Hang('The run hung.');
      if (!this.accident) return read(untilMs);
      const bytes = read(Math.min(untilMs, this.accident.atMs));
      if (bytes.length > 0) return bytes;
      if (virtual.nowMs < this.accident.atMs) return bytes;
      this.suffered = this.accident.kind;
      this.accident = undefined;
      ACCIDENTS[this.suffered](virtual);
      return read(untilMs);
    };
  }

  /** Fits the next unit, and says what it is. */
  load(random, accidentShare) {
    const { choice, virtual } = this;
    const [kind, draw] = randomOf(random, Object.entries(observableFaults(choice, random)));
    const fault = random() < BAD_SHARE ? [causeText({ kind, where: draw() })] : [];
    virtual.setFaults(fault.map((text) => parseFault(text, this.plan.setup)));
    const linkErrors = (virtual.adapter.options.linkErrors = randomOf(random, LINK_ERRORS));
    if (random() < accidentShare) {
      const atMs = virtual.nowMs + random() * ACCIDENT_WITHIN_MS;
      this.accident ??= { kind: randomOf(random, Object.keys(ACCIDENTS)), atMs };
    }
    this.deadlineMs = virtual.nowMs + HANG.benchMs;
    this.reads = 0;
    return { ...choice, fault, linkErrors };
  }
}

/** Only this class knows each unit's truth. What it keeps does not grow with the runs, so that a leak shows. */
export class Soak {
  counts = { runs: 0, bad: 0, noisy: 0, accidents: 0, wrong: 0, unjudged: 0, hangs: 0 };
  #fixtures = [];
  #reported;

  constructor({ path, runs, seed, onProblem, accidentShare = ACCIDENT_SHARE }) {
    Object.assign(this, { path, runs, onProblem, accidentShare });
    const random = seededRandom(seed);
    this.randoms = Array.from({ length: FIXTURES }, () => seededRandom(randomBelow(random, 2 ** 31)));
    this.#reported = new Uint8Array(runs);
  }

  /** Tests the units, a round of all fixtures at once, and yields after each round. */
  async *rounds() {
    const store = await RecordStore.open(this.path);
    try {
      for (let first = 0; first < this.runs; first += FIXTURES) {
        const count = Math.min(FIXTURES, this.runs - first);
        await Promise.all(Array.from({ length: count }, (_, index) => this.#test(store, first + index)));
        await yieldToEvents();
        yield this.counts.runs;
      }
    } finally {
      store.close();
    }
  }

  /** Runs that another reader of the file does not find exactly once, with the verdict that was reported. */
  async lostRecords() {
    const store = await RecordStore.open(this.path);
    let lost = 0;
    for (let unit = 0; unit < this.counts.runs; unit++) {
      const stored = store.history(`SOAK-${unit}`, true).map(({ verdict }) => verdict);
      if (stored.join() !== VERDICTS[this.#reported[unit]]) lost++;
    }
    store.close();
    return lost;
  }

  async #test(store, unit) {
    const { counts } = this;
    const index = unit % FIXTURES;
    const random = this.randoms[index];
    const fixture = (this.#fixtures[index] ??= await SoakFixture.plugIn(random));
    // The first fixture is never unplugged: a leak in one connection would go when the connection does.
    const truth = fixture.load(random, index === 0 ? 0 : this.accidentShare);
    const serial = `SOAK-${unit}`;
    const { verdict, error, mismatches } = await testUnit(
      fixture.bench,
      fixture.plan,
      store,
      { serial, fixture: String(index + 1) },
      {},
    ).catch((problem) => {
      if (!(problem instanceof Hang)) throw problem;
      return { verdict: 'aborted', error: problem };
    });
    this.#reported[unit] = VERDICTS.indexOf(verdict);
    const isBad = truth.fault.length > 0;
    counts.runs++;
    counts.bad += Number(isBad);
    counts.noisy += Number(truth.linkErrors > 0);
    counts.accidents += Number(Boolean(fixture.suffered));
    const isLost = !isJudged({ verdict });
    let problem;
    if (error instanceof Hang) problem = 'hangs';
    else if (isLost) problem = fixture.suffered ? undefined : 'unjudged';
    else if (verdict !== (isBad ? 'fail' : 'pass')) problem = 'wrong';
    if (problem) {
      counts[problem]++;
      const reason = error?.toString() ?? mismatches.at(0)?.message;
      this.onProblem({ problem, serial, verdict, reason, accident: fixture.suffered, ...truth });
    }
    if (isLost || fixture.suffered) this.#fixtures[index] = undefined;
  }
}
