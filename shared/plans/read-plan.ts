import { isMap, isNode, isScalar, LineCounter, parseDocument, type Document } from 'yaml';
import type { z } from 'zod';
import { findChoice } from '../choose';
import { Emulator } from '../emulator/emulator';
import { messageOf, ScriptError, UserError } from '../errors';
import { listOf, quoted } from '../format';
import { findProfile } from '../modules';
import { resolveSetup, type Setup } from '../modules/setup';
import type { Operation } from '../operations';
import { compileScript } from '../script/compile';
import type { Check } from '../suites/check';
import { suiteFor } from '../suites/suite';
import { wholeMatch, type Plan, type PlanStep } from './plan';
import { PLAN_VERSION, planSchema, type PlanDocument } from './schema';

export const MAX_PLAN_CHARACTERS = 1_000_000;
/** Every bit of RAM both ways, and the supply. The connection is checked whatever a plan says. */
const QUICK_CHECKS = ['clear-time', 'ddram-pattern', 'cgram-pattern', 'supply-current'];

type Path = readonly PropertyKey[];

class PlanReader {
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(private readonly source: string) {
    this.document = parseDocument(source, { lineCounter: this.lines, prettyErrors: false });
  }

  read(): Plan {
    const data = this.parse();
    this.at(['module'], () => findProfile(data.module));
    for (const key of ['bus', 'uartBaud', 'parity', 'font'] as const) {
      this.at([key], () => resolveSetup({ module: data.module, bus: data.bus, [key]: data[key] }));
    }
    const setup = resolveSetup(data);
    const { name, serialPattern, retest = 'always', maxAttempts, stopAtFirstFailure = true } = data;
    // Alone too: a stray bracket could close the group that makes it match the whole serial.
    if (serialPattern)
      this.at(['serialPattern'], () => [new RegExp(serialPattern), wholeMatch(serialPattern)]);

    const suite = suiteFor(setup);
    const steps: PlanStep[] = suite.filter(({ isGate }) => isGate).map((check) => checkStep(check));
    let isOff = false;
    data.steps.forEach((written, index) => {
      for (const step of this.readStep(written, index, setup, suite)) {
        const earlier = steps.find((each) => each.name === step.name);
        if (step.kind === 'check' || step.operations)
          isOff = step.kind !== 'check' && endsPoweredOff(step.operations);
        if (isOff && step.kind === 'measure')
          this.refuse(
            ['steps', index],
            'A script has left the power off here, so there is nothing to measure.',
          );
        if (!earlier) steps.push(step);
        else if (step.kind === 'check' && earlier.kind === 'check') earlier.isRequired ||= step.isRequired;
        else
          this.refuse(['steps', index], `Two steps are named ${quoted(step.name)}. Give each its own name.`);
      }
    });
    return {
      name,
      source: this.source,
      setup,
      serialPattern,
      retest,
      maxAttempts,
      stopAtFirstFailure,
      steps,
    };
  }

  private parse(): PlanDocument {
    const [error] = this.document.errors;
    if (error)
      throw new UserError(
        `line ${this.lines.linePos(error.pos[0]).line}: This is not valid YAML: ${error.message}.`,
      );
    const data: unknown = this.at([], () => this.document.toJS({ maxAliasCount: 100 }) as unknown);
    const version = this.document.get('version');
    if (typeof version === 'number' && version > PLAN_VERSION) {
      this.refuse(
        ['version'],
        `This plan has version ${version}, and this program reads version ${PLAN_VERSION}. Update VFD Workbench.`,
      );
    }
    const result = planSchema.safeParse(data);
    if (result.success) return result.data;
    // A misspelt key also shows as a missing one, and is the more useful to name.
    const { issues } = result.error;
    return this.refuseIssue(issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]);
  }

  private refuseIssue(issue: z.core.$ZodIssue): never {
    const { path } = issue;
    if (issue.code === 'unrecognized_keys') {
      const known = Object.keys(path.length === 0 ? planSchema.shape : planSchema.shape.steps.element.shape);
      this.refuse([...path, issue.keys[0]], `Unknown key ${quoted(issue.keys[0])}. Use ${listOf(known)}.`);
    }
    if (path.length === 0)
      this.refuse(path, 'A plan is a set of keys: version, name, module and steps at least.');
    const key = typeof path.at(-1) === 'number' ? 'This step' : `"${String(path.at(-1))}"`;
    return this.refuse(
      path,
      this.document.hasIn(path) ? `${key} is wrong. ${issue.message}.` : `${key} is missing.`,
    );
  }

  private readStep(
    written: PlanDocument['steps'][number],
    index: number,
    setup: Setup,
    suite: Check[],
  ): PlanStep[] {
    const path = ['steps', index];
    const { check, script, measure, min, max, ask } = written;
    const kinds = [check, measure, ask].filter((each) => each !== undefined).length;
    if (kinds > 1 || (kinds === 0 && !script) || (check && (script || written.name))) {
      this.refuse(
        path,
        'A step is one of check, script, measure or ask. Only measure and ask can have a script as well, and a check has no name.',
      );
    }
    const hasLimit = min !== undefined || max !== undefined;
    if (hasLimit !== (measure !== undefined))
      this.refuse(path, 'A measure step, and no other, needs min or max.');
    if ((min ?? -Infinity) > (max ?? Infinity))
      this.refuse([...path, 'min'], `min, ${min}, is above max, ${max}.`);
    if (check) return [check].flat().flatMap((id) => this.checksNamed(id, [...path, 'check'], suite));

    const operations = script === undefined ? undefined : this.compile(script, [...path, 'script'], setup);
    const name = written.name ?? `${measure ?? (ask ? 'question' : 'script')} ${index + 1}`;
    if (measure === 'busy-time' && setup.bus.family === 'uart')
      this.refuse([...path, 'measure'], 'BUSY stays low on the UART, so there is no time to measure.');
    if (measure) return [{ kind: 'measure', name, operations, quantity: measure, min, max }];
    return [
      ask
        ? { kind: 'ask', name, operations, question: ask }
        : { kind: 'script', name, operations: operations ?? [] },
    ];
  }

  private checksNamed(written: string, path: Path, suite: Check[]): PlanStep[] {
    const ids = ['quick', 'all', ...suite.map(({ id }) => id)];
    const wanted =
      findChoice(written, ids) ??
      this.refuse(path, `This module has no check ${quoted(written)}. Use ${listOf(ids)}.`);
    return suite
      .filter(
        ({ id }) => wanted === 'all' || id === wanted || (wanted === 'quick' && QUICK_CHECKS.includes(id)),
      )
      .map((check) => checkStep(check, check.id === wanted));
  }

  /** Operations count their lines in the plan, so that a mismatch leads to the right place. */
  private compile(script: string, path: Path, setup: Setup): Operation[] {
    const node = this.document.getIn(path, true);
    const isBlock = isScalar(node) && node.type === 'BLOCK_LITERAL';
    const lineOf = (line: number): number => this.lineOf(path) + (isBlock ? line : 0);
    try {
      return compileScript(script, new Emulator(setup)).map((each) => ({ ...each, line: lineOf(each.line) }));
    } catch (error) {
      throw error instanceof ScriptError
        ? new UserError(`line ${lineOf(error.place.line)}: ${error.reason}`)
        : error;
    }
  }

  private at<T>(path: Path, work: () => T): T {
    try {
      return work();
    } catch (error) {
      return this.refuse(path, messageOf(error));
    }
  }

  private refuse(path: Path, reason: string): never {
    throw new UserError(`line ${this.lineOf(path)}: ${reason}`);
  }

  /** Of the key at `path`, or of the nearest thing around it that exists. */
  private lineOf(path: Path): number {
    if (path.length === 0) return 1;
    const parent = path.length === 1 ? this.document.contents : this.document.getIn(path.slice(0, -1), true);
    const key = isMap(parent)
      ? parent.items.find((pair) => isScalar(pair.key) && pair.key.value === path.at(-1))?.key
      : this.document.getIn(path, true);
    return isNode(key) && key.range ? this.lines.linePos(key.range[0]).line : this.lineOf(path.slice(0, -1));
  }
}

const checkStep = (check: Check, isRequired = false): PlanStep => ({
  kind: 'check',
  name: check.id,
  check,
  isRequired,
});

const endsPoweredOff = (operations: Operation[] = []): boolean =>
  operations.findLast(({ kind }) => kind.startsWith('power'))?.kind === 'power-off';

/** Refuses a bad plan with its line and the reason. */
export function readPlan(text: string): Plan {
  if (text.length > MAX_PLAN_CHARACTERS)
    throw new UserError(`The plan has more than ${MAX_PLAN_CHARACTERS} characters.`);
  // One plan has one hash, whichever system saved it.
  return new PlanReader(text.replace(/\r\n?/g, '\n')).read();
}

export function builtInPlan({ profile, bus, uart, startFont }: Setup): Plan {
  const jumpers = [
    ...(bus.family === 'uart' ? [`uartBaud: ${uart.baud}`, `parity: ${uart.parity}`] : []),
    ...(startFont > 0 ? [`font: CT${startFont}`] : []),
  ];
  const lines = [
    `version: ${PLAN_VERSION}`,
    `name: Built-in ${profile.name}`,
    `module: ${profile.name}`,
    `bus: ${bus.name}`,
    ...jumpers,
  ];
  return readPlan(`${[...lines, 'steps:', '  - check: quick'].join('\n')}\n`);
}
