import { UserError } from '../../shared/errors';
import type { Setup } from '../../shared/modules/setup';
import { HEARTBEAT_MS } from '../bench/bench';
import type { Link } from '../bridge/link';
import { connect, isVirtual, type PortChoice } from '../connection';

/** A link for a program that may leave it idle for hours. Jobs take turns, and each finds it working. */
export class KeptLink {
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private isClosed = false;
  private running: AbortController | undefined;
  private readonly heartbeat: NodeJS.Timeout | undefined;

  private constructor(
    private link: Link | undefined,
    private readonly setup: Setup,
    private readonly choice: PortChoice,
  ) {
    // The virtual bench's clock stands still between jobs, and a heartbeat would spoil a seeded run.
    if (!isVirtual(choice.port)) this.heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS);
  }

  static async open(setup: Setup, choice: PortChoice): Promise<KeptLink> {
    const { link } = await connect(setup, choice);
    // After an unplug, "auto" could find another fixture's bridge.
    return new KeptLink(link, setup, isVirtual(choice.port) ? choice : { ...choice, port: link.wire.name });
  }

  /** The job's signal aborts with the caller's, and when the link is closed. */
  use<T>(signal: AbortSignal | undefined, job: (link: Link, signal: AbortSignal) => Promise<T>): Promise<T> {
    return this.enqueue(async () => {
      if (this.isClosed) throw new UserError('The bench is closed. Open it again.');
      const running = (this.running = new AbortController());
      const abort = (): void => running.abort();
      if (signal?.aborted) abort();
      signal?.addEventListener('abort', abort);
      try {
        await this.dropIfLost();
        this.link ??= (await connect(this.setup, this.choice)).link;
        return await job(this.link, running.signal);
      } finally {
        signal?.removeEventListener('abort', abort);
      }
    });
  }

  close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.heartbeat);
    this.running?.abort();
    return this.enqueue(() => this.drop());
  }

  private beat(): void {
    if (this.waiting === 0) void this.enqueue(() => this.dropIfLost());
  }

  private async dropIfLost(): Promise<void> {
    await this.link?.check().catch(() => this.drop());
  }

  private async drop(): Promise<void> {
    const { link } = this;
    this.link = undefined;
    await link?.wire.close();
  }

  private enqueue<T>(job: () => Promise<T>): Promise<T> {
    this.waiting++;
    const done = this.queue.then(job).finally(() => this.waiting--);
    this.queue = done.catch(() => undefined);
    return done;
  }
}
