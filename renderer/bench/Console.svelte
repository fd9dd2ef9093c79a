<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import Square from '@lucide/svelte/icons/square';
  import type { WorkbenchState } from '../../shared/api';
  import Menu from '../widgets/Menu.svelte';
  import Problem from '../widgets/Problem.svelte';
  import { workbench } from '../workbench.svelte';
  import StatementField from './StatementField.svelte';
  import Transcript from './Transcript.svelte';
  import TypingField from './TypingField.svelte';

  const { bench, selectedLine }: { bench: WorkbenchState; selectedLine?: number } = $props();
  const isReady = $derived(bench.connection.status === 'connected');
  let problem = $state<string>();
  const onresult = (message: string | undefined): void => void (problem = message);
</script>

<section class="panel" aria-label="Console">
  <header>
    <h2>Console</h2>
    <span class="spacer"></span>
    {#if bench.isRunning}<button onclick={() => workbench.do({ type: 'stop' })}><Square />Stop</button>{/if}
    <Menu disabled={!isReady}>
      {#snippet label()}<Play />Examples{/snippet}
      {#snippet children(close)}
        {#each bench.examples as { id, title } (id)}
          <p>
            <button
              class="row"
              onclick={() => {
                close();
                void workbench.do({ type: 'example', id });
              }}
            >
              {title}
            </button>
          </p>
        {/each}
      {/snippet}
    </Menu>
    <button
      disabled={!isReady}
      title="Put both sides in their power-on state"
      onclick={() => workbench.do({ type: 'restart' })}
    >
      <RotateCcw />Restart
    </button>
  </header>
  <Transcript transcript={bench.transcript} {selectedLine} />
  <footer>
    <Problem message={problem} />
    <div>
      <TypingField {onresult} transcriptId={bench.transcript.id} />
      <StatementField {onresult} />
    </div>
  </footer>
</section>

<style>
  .panel > header {
    gap: 4px;
    border-bottom: 1px solid var(--line);
  }

  footer {
    display: grid;
    gap: 6px;
    padding: 8px 8px 8px 12px;
    border-top: 1px solid var(--line);
  }

  div {
    display: grid;
    align-items: center;
    gap: 6px 10px;
    grid-template-columns: auto 1fr auto;
  }
</style>
