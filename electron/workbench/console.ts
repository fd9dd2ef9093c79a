import { setTimeout as sleep } from 'node:timers/promises';
import { ScriptError, UserError } from '../../shared/errors';
import { MS } from '../../shared/modules/figure';
import type { Operation } from '../../shared/operations';
import { compileScript } from '../../shared/script/compile';
import { splitLines } from '../../shared/script/parse';
import { BACKSPACE, ENTER, keysOf } from '../../shared/script/keys';
import { statementsForKey, textStatement } from '../../shared/script/typing';
import type { Bench } from '../bench/bench';
import { Transcript } from './transcript';

/** A wait this long is there to be watched, so both screens catch up before it. */
const VISIBLE_WAIT_NS = 20 * MS;

/** Runs what a user types on a bench, and keeps the transcript. */
export class BenchConsole {
  transcript = new Transcript();

  constructor(
    private readonly bench: Bench,
    private readonly publish: () => void,
  ) {}

  async restart(): Promise<void> {
    this.transcript = new Transcript();
    await this.bench.start();
    await this.show();
  }

  async show(): Promise<void> {
    await this.bench.observe();
    this.publish();
  }

  /** Plays a script in real time. After a cancel, the transcript ends at the last line that was sent. */
  async play(source: string, signal: AbortSignal): Promise<void> {
    const { bench, transcript } = this;
    const compiled = compileScript(source, bench.emulator);
    bench.checkPossible(compiled);
    const lines = splitLines(source.trimEnd());
    const offset = transcript.lastLine;
    const operations = compiled.map((each) => ({ ...each, line: each.line + offset }));
    const showUpTo = (line: number): Promise<void> => {
      transcript.add(lines.slice(transcript.lastLine - offset, Math.max(0, line - offset)));
      return this.show();
    };
    let start = 0;
    try {
      for (const [index, each] of operations.entries()) {
        if (each.kind !== 'wait' || each.value < VISIBLE_WAIT_NS) continue;
        await bench.run(operations.slice(start, index), signal);
        await showUpTo(each.line);
        await this.wait(each, signal);
        start = index + 1;
      }
      await bench.run(operations.slice(start), signal);
      await showUpTo(offset + lines.length);
    } catch (error) {
      if (!signal.aborted || error instanceof UserError) throw error;
      await showUpTo(bench.emulator.controller.line);
    }
  }

  async type(text: string): Promise<void> {
    const { bench } = this;
    const keys = keysOf(text);
    try {
      // A character that the font lacks must stop the text before any of it is sent.
      compileScript(
        textStatement(keys.filter((key) => key !== BACKSPACE && key !== ENTER).join('')),
        bench.emulator,
      );
    } catch (error) {
      throw error instanceof ScriptError ? new UserError(error.reason) : error;
    }
    for (const key of keys) {
      const operations = statementsForKey(bench.emulator.controller, key).flatMap((statement) => {
        const line = this.transcript.addTyped(statement);
        return compileScript(statement, bench.emulator).map((each) => ({ ...each, line }));
      });
      await bench.run(operations);
    }
    await this.show();
  }

  /** A simulated bench skips idle time, so what is left of the wait is made up on the wall clock. */
  private async wait(operation: Operation, signal: AbortSignal): Promise<void> {
    const endMs = performance.now() + operation.value / MS;
    await this.bench.run([operation], signal);
    if (this.bench.bridge.link.identity.simulated)
      await sleep(Math.max(0, endMs - performance.now()), undefined, { signal });
  }
}
