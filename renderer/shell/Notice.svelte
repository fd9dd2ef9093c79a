<script lang="ts">
  import type { ConnectionState, Selection } from '../../shared/api';
  import Problem from '../widgets/Problem.svelte';
  import { workbench } from '../workbench.svelte';
  import FlashButton from './FlashButton.svelte';

  const { connection, selection }: { connection: ConnectionState; selection: Selection } = $props();
</script>

{#if connection.status === 'failed'}
  <div>
    <Problem message={connection.message} />
    {#if connection.flashPort}<FlashButton port={connection.flashPort} />{/if}
    <button onclick={() => workbench.do({ type: 'connect', selection })}>Connect again</button>
  </div>
{:else if connection.status === 'flashing'}
  <div role="status">
    <span>Flashing: {connection.stage}</span>
    <progress aria-label="Flashing" value={connection.done} max={connection.total || 1}></progress>
    <button onclick={() => workbench.do({ type: 'stop' })}>Cancel</button>
  </div>
{:else if workbench.problem && connection.status === 'connected'}
  <div>
    <Problem message={workbench.problem} />
    <button onclick={() => (workbench.problem = undefined)}>Dismiss</button>
  </div>
{/if}

<style>
  div {
    display: flex;
    align-items: center;
    gap: 8px;
    padding: 10px 12px 0;
  }

  div > :global(p),
  progress {
    flex: 1;
    accent-color: var(--accent);
  }
</style>
