<script lang="ts">
  import ScanBarcode from '@lucide/svelte/icons/scan-barcode';
  import Volume2 from '@lucide/svelte/icons/volume-2';
  import VolumeX from '@lucide/svelte/icons/volume-x';
  import { onMount } from 'svelte';
  import type { LineAction, LineState } from '../../shared/plans/line';
  import Problem from '../widgets/Problem.svelte';
  import { act } from './act';
  import FixtureTile from './FixtureTile.svelte';
  import { saveSettings, settings } from './settings.svelte';
  import ShiftBar from './ShiftBar.svelte';
  import { soundVerdict } from './sound';

  const { line }: { line: LineState } = $props();
  const { fixtures, next } = $derived(line);
  const columns = $derived(fixtures.length <= 3 ? fixtures.length : Math.ceil(fixtures.length / 2));
  const isVirtual = $derived(fixtures.every(({ port }) => port === 'virtual'));
  let field: HTMLInputElement;
  let problem = $state<string>();

  async function ask(action: LineAction): Promise<void> {
    problem = await act(action);
  }

  /** A scanner types wherever the focus is, so its first character brings the focus back here. */
  function catchScanner({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): void {
    const isTypingElsewhere = target instanceof Element && target.closest('input, select, textarea, dialog');
    if (key.length === 1 && key !== ' ' && !ctrlKey && !metaKey && !altKey && !isTypingElsewhere)
      field.focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    const { key } = event;
    const text = field.value;
    const step = { ArrowLeft: fixtures.length - 1, ArrowRight: 1 }[key];
    // Scanners end a code with Enter or with Tab.
    if (key === 'Enter' || (key === 'Tab' && text)) {
      field.value = '';
      if (text) void ask({ kind: 'scan', text });
    } else if (text) return;
    else if (step !== undefined) void ask({ kind: 'select', fixture: (next + step) % fixtures.length });
    else if (key === 'ArrowUp' || key === 'ArrowDown')
      void ask({ kind: 'scan', text: key === 'ArrowUp' ? 'ANSWER-YES' : 'ANSWER-NO' });
    else return;
    event.preventDefault();
  }

  async function scanSamples(): Promise<void> {
    field.focus();
    for (const [index, { status }] of fixtures.entries()) {
      if (status === 'testing' || status === 'asking') continue;
      await ask({ kind: 'select', fixture: index });
      await ask({ kind: 'scan', text: `SAMPLE-${String(Math.floor(Math.random() * 1e6)).padStart(6, '0')}` });
    }
  }

  let sounded: number[] | undefined;
  $effect(() => {
    const fresh = fixtures.filter(({ runs }, index) => runs > (sounded?.[index] ?? runs));
    sounded = fixtures.map(({ runs }) => runs);
    if (settings.hasSound && fresh.length > 0) soundVerdict(fresh.every(({ status }) => status === 'pass'));
  });

  function toggleSound(): void {
    settings.hasSound = !settings.hasSound;
    saveSettings();
    field.focus();
  }

  onMount(() => field.focus());
</script>

<svelte:window onkeydown={catchScanner} />

<div class="line">
  <ShiftBar {line} />
  <div class="scan">
    <label>
      <ScanBarcode /><b>{next + 1}</b>
      <input
        bind:this={field}
        aria-label="Serial number"
        placeholder="Scan a serial number{fixtures.length > 1 ? `, or choose another fixture with ← →` : ''}"
        autocomplete="off"
        spellcheck="false"
        {onkeydown}
      />
    </label>
    {#if isVirtual}<button onclick={scanSamples}>Scan sample units</button>{/if}
    <button aria-label="Sound" aria-pressed={settings.hasSound} onclick={toggleSound}>
      {#if settings.hasSound}<Volume2 />{:else}<VolumeX />{/if}
    </button>
  </div>
  <Problem message={problem} />
  <ul style:grid-template-columns="repeat({columns}, minmax(0, 1fr))">
    {#each fixtures as fixture, index (index)}
      <FixtureTile
        {fixture}
        number={index + 1}
        isNext={index === next && fixtures.length > 1}
        glass={line.glass}
        onanswer={(yes) => (field.focus(), ask({ kind: 'answer', fixture: index, yes }))}
      />
    {/each}
  </ul>
</div>

<style>
  .line {
    display: flex;
    height: 100%;
    flex-direction: column;
    gap: 10px;
  }

  .scan,
  label {
    display: flex;
    align-items: center;
    gap: 8px;
  }

  label {
    flex: 1;
    color: var(--accent);
    font-size: 24px;
  }

  label :global(svg.lucide) {
    width: 30px;
    height: 30px;
  }

  input {
    flex: 1;
    color: var(--text);
    font: 20px var(--mono);
  }

  input::placeholder {
    font:
      16px Inter,
      sans-serif;
  }

  input,
  button {
    min-width: 44px;
    height: 44px;
  }

  ul {
    display: grid;
    min-height: 0;
    flex: 1;
    gap: 10px;
    grid-auto-rows: minmax(0, 1fr);
    list-style: none;
  }
</style>
