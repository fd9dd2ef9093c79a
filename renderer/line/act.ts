import type { LineAction } from '../../shared/plans/line';
import { workbench } from '../workbench.svelte';

/** Gives the reason if the line refused. */
export const act = (action: LineAction): Promise<string | undefined> =>
  workbench.ask({ type: 'line', action });
