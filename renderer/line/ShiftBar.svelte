<script lang="ts">
  import type { LineState } from '../../shared/plans/line';
  import Dialog from '../widgets/Dialog.svelte';
  import { act } from './act';
  import { saveSettings, settings } from './settings.svelte';

  const { line }: { line: LineState } = $props();
  const { counts, meanCycleMs } = $derived(line);
  let dialog = $state<'shift' | 'close'>();

  function newShift(event: SubmitEvent): void {
    event.preventDefault();
    saveSettings();
    void act({ kind: 'new-shift', operator: settings.operator, lot: settings.lot });
    dialog = undefined;
  }
</script>

<div class="bar">
  <dl>
    {#each [['Plan', line.planName], ['Operator', line.operator], ['Lot', line.lot]] as [name, value] (name)}
      <div>
        <dt class="quiet">{name}</dt>
        <dd title={value}>{value || '–'}</dd>
      </div>
    {/each}
  </dl>
  <dl class="counts" aria-label="This shift">
    <div>
      <dt class="quiet">Passed</dt>
      <dd class="good">✓ {counts.pass}</dd>
    </div>
    <div>
      <dt class="quiet">Failed</dt>
      <dd class:mismatch={counts.fail > 0}>✕ {counts.fail}</dd>
    </div>
    <div>
      <dt class="quiet">No verdict</dt>
      <dd>! {counts.other}</dd>
    </div>
    <div>
      <dt class="quiet">Mean cycle</dt>
      <dd>{meanCycleMs === null ? '–' : `${(meanCycleMs / 1000).toFixed(2)} s`}</dd>
    </div>
  </dl>
  <button onclick={() => (dialog = 'shift')}>New shift…</button>
  <button onclick={() => (dialog = 'close')}>Close the line…</button>
</div>

{#if dialog === 'shift'}
  <Dialog title="New shift: the counts start again" onclose={() => (dialog = undefined)}>
    <form class="field" onsubmit={newShift}>
      <label class="field">Operator<input maxlength="256" bind:value={settings.operator} /></label>
      <label class="field">Lot<input maxlength="256" bind:value={settings.lot} /></label>
      <button class="primary">Start the shift</button>
    </form>
  </Dialog>
{:else if dialog === 'close'}
  <Dialog title="Close the line?" onclose={() => (dialog = undefined)}>
    <p class="field">
      Runs that are under way are recorded as aborted. <button
        class="primary"
        onclick={() => act({ kind: 'close' })}
      >
        Close the line
      </button>
    </p>
  </Dialog>
{/if}

<style>
  .bar,
  dl {
    display: flex;
    align-items: center;
    gap: 8px;
  }

  dl {
    min-width: 0;
    flex: 1;
    gap: 26px;
    margin: 0;
  }

  dl div {
    min-width: 50px;
  }

  .counts {
    flex: none;
    margin-right: 18px;
  }

  dt {
    font-size: 11px;
  }

  dd {
    margin: 0;
    overflow: hidden;
    font-size: 17px;
    font-variant-numeric: tabular-nums;
    font-weight: 600;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
</style>
