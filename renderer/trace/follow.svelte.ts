import { untrack } from 'svelte';
import type { TraceSummary } from '../../shared/trace/queries';
import { timeline } from './timeline.svelte';

interface Followed {
  trace: () => TraceSummary | null;
  /** Changes when the user does something to the bench that adds no operation. */
  circumstances: () => string;
  needsMoment: () => boolean;
}

/** Keeps the timeline in step with a trace, for as long as the calling component lives. */
export function followTrace({ trace, circumstances, needsMoment }: Followed): void {
  const id = $derived(trace()?.id);
  const revision = $derived(trace()?.revision);
  const news = $derived(`${id} ${trace()?.length} ${circumstances()}`);
  // What is new is there to be seen, so it brings the view back to the present.
  $effect(() => {
    void news;
    untrack(() => timeline.select(undefined));
  });
  $effect(() => {
    void [id, revision, timeline.selected];
    timeline.note = undefined;
    if (needsMoment()) untrack(() => timeline.refresh(id));
    else timeline.moment = undefined;
  });
}
