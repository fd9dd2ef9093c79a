<script lang="ts">
  import type { WorkbenchState } from '../../shared/api';
  import type { Setup } from '../../shared/modules/setup';
  import Console from './Console.svelte';
  import FaultMenu from './FaultMenu.svelte';
  import type { Focus } from './focus';
  import PinPanel from './PinPanel.svelte';
  import Results from './Results.svelte';
  import Screens from './Screens.svelte';

  const { bench, setup }: { bench: WorkbenchState; setup: Setup } = $props();
  const { comparison } = $derived(bench);
  let tab = $state<'Comparison' | 'Pins'>('Comparison');
  let picked = $state.raw<Focus>();
  const entries = $derived(
    comparison ? [...comparison.mismatches, ...comparison.deviations, ...comparison.findings] : [],
  );
  const focus = $derived(entries.some(({ message }) => message === picked?.message) ? picked : undefined);
</script>

<div>
  <Screens {bench} {setup} selected={focus?.cell} />
  <Console {bench} selectedLine={focus?.line} />
  <section class="panel" aria-label={tab}>
    <header>
      {#each ['Comparison', 'Pins'] as const as name (name)}
        <button aria-pressed={tab === name} onclick={() => (tab = name)}>{name}</button>
      {/each}
      <span class="spacer"></span>
      {#if bench.selection.port === 'virtual'}<FaultMenu
          {setup}
          faults={bench.faults}
          disabled={!comparison}
        />{/if}
    </header>
    {#if !comparison}
      <p class="quiet">With a bench connected, whatever differs between the two screens is listed here.</p>
    {:else if tab === 'Pins'}
      <PinPanel {setup} pins={bench.pins} />
    {:else}
      <Results {comparison} {focus} onpick={(entry) => (picked = entry)} />
    {/if}
  </section>
</div>

<style>
  div {
    display: grid;
    height: 100%;
    gap: 10px;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr) minmax(0, 1fr);
  }

  .panel > header {
    gap: 4px;
    padding-left: 6px;
    border-bottom: 1px solid var(--line);
  }

  p {
    margin: auto;
  }
</style>
