import type { Answers, RecordsQuery } from '../../shared/records/queries';
import { host } from '../host';

export type Outcome<Kind extends keyof Answers> = { data?: Answers[Kind]; problem?: string };

export async function ask<Query extends RecordsQuery>(query: Query): Promise<Outcome<Query['kind']>> {
  const response = await host.request({ type: 'records', query });
  return response.ok ? { data: response.data as Answers[Query['kind']] } : { problem: response.message };
}

/** The answer to the latest of a changing query. Only one is asked at a time, so typing builds up no queue. */
export class Latest<Kind extends keyof Answers> {
  data = $state.raw<Answers[Kind]>();
  problem = $state<string>();
  /** What `data` answers, which lags behind what was asked. */
  answered = $state.raw<Extract<RecordsQuery, { kind: Kind }>>();
  private wanted: Extract<RecordsQuery, { kind: Kind }> | undefined;
  private isAsking = false;

  async follow(query: Extract<RecordsQuery, { kind: Kind }>): Promise<void> {
    this.wanted = query;
    if (this.isAsking) return;
    this.isAsking = true;
    const { data, problem } = (await ask(query)) as Outcome<Kind>;
    this.isAsking = false;
    // A newer revision of the same query does not make this answer useless.
    if (JSON.stringify(this.wanted) === JSON.stringify(query)) {
      this.data = data;
      this.problem = problem;
      this.answered = query;
    }
    if (this.wanted !== query) await this.follow(this.wanted);
  }
}
