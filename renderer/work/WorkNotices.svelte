<script lang="ts">
  import type { WorkState } from '../../shared/work/actions';
  import Banner from '../widgets/Banner.svelte';
  import Problem from '../widgets/Problem.svelte';
  import { work as actions } from './work.svelte';

  const { work }: { work: WorkState } = $props();
  const problem = $derived(actions.problem ?? work.problem);
</script>

{#if work.opening}
  <Banner>
    <span role="status">Reading {work.opening.name}</span>
    <progress aria-label="Reading" value={work.opening.done} max={work.opening.total || 1}></progress>
    <button onclick={() => actions.do({ kind: 'cancel-opening' })}>Cancel</button>
  </Banner>
{:else if problem}
  <Banner>
    <Problem message={problem} />
    <button onclick={() => actions.do({ kind: 'dismiss-problem' })}>Dismiss</button>
  </Banner>
{:else if work.recovery}
  <Banner>
    <p role="status">
      The app ended unexpectedly. Its bench recording of {new Date(work.recovery.savedAt).toLocaleString()} was
      kept.
    </p>
    <button class="primary" onclick={() => actions.do({ kind: 'recover' })}>Open the recording</button>
    <button onclick={() => actions.do({ kind: 'dismiss-recovery' })}>Discard it</button>
  </Banner>
{/if}
