<script lang="ts">
  import type { WorkbenchState } from '../../shared/api';
  import type { Cell } from '../../shared/emulator/screen';
  import { countOf, hex } from '../../shared/format';
  import type { Setup } from '../../shared/modules/setup';
  import Glass from '../widgets/Glass.svelte';

  const { bench, setup, selected }: { bench: WorkbenchState; setup: Setup; selected?: Cell } = $props();
  const { comparison, obstacle, connection } = $derived(bench);
  const { glass, family } = $derived(setup.profile);
  const hardware = $derived(comparison?.hardware);
  const screen = $derived(comparison?.screen);
  const marks = $derived(obstacle ? [] : (hardware?.differing ?? []));
  const unknownCells = $derived(screen?.certainty.flat().filter((certainty) => certainty === 0).length ?? 0);

  const veil = $derived.by(() => {
    if (!comparison) return connection.status === 'connecting' ? 'Connecting…' : 'Not connected';
    if (family === 'stream') return 'This module cannot be read back. Look at its glass.';
    return obstacle ? `${hardware ? 'Out of date' : 'Not read back'}: ${obstacle}.` : undefined;
  });
  const watched = $derived(
    [!comparison?.notCovered.includes('busy') && 'BUSY', comparison?.supply && 'supply current']
      .filter(Boolean)
      .join(' and '),
  );
</script>

<section class="panel" aria-label="Hardware">
  <header>
    <h2>Hardware</h2>
    {#if comparison?.simulated}<span class="tag">Simulated</span>{/if}
    <span class="quiet">{family === 'stream' ? 'write-only' : 'read back through the bridge'}</span>
    <span class="spacer"></span>
    {#if hardware && !obstacle}<code class="quiet">address {hex(hardware.address)}</code>{/if}
  </header>
  <div class="window" class:veiled={veil}>
    <Glass {glass} name="Hardware" screen={hardware} {marks} {selected} />
    {#if veil}<p><span>{veil}</span></p>{/if}
  </div>
  <footer class="quiet">
    {#if family === 'stream'}
      Observed: {watched || 'nothing'}. Not observed: everything on the glass.
    {:else}
      Not observed: on/off, shift, brightness, cursor and the shapes of ROM characters.
    {/if}
  </footer>
</section>

<section class="panel" aria-label="Emulator">
  <header>
    <h2>Emulator</h2>
    <span class="quiet">predicted from the datasheet</span>
    <span class="spacer"></span>
    {#if comparison}<code class="quiet">
        address {comparison.address === null ? 'unknown' : hex(comparison.address)}
      </code>{/if}
  </header>
  <div class="window"><Glass {glass} name="Emulator" {screen} {marks} {selected} /></div>
  <footer class="quiet">
    {#if screen}
      {screen.on ? `Display on at ${screen.brightness}% brightness.` : 'Display off. Type, or send cmd 0x0C.'}
      {#if unknownCells > 0}{countOf(unknownCells, 'cell')} cannot be predicted: a guess is shown.{/if}
    {/if}
  </footer>
</section>

<style>
  .panel > header {
    height: 38px;
    padding-right: 12px;
  }

  .window {
    position: relative;
    border-block: 1px solid #000;
    aspect-ratio: 3.3;
    background: radial-gradient(ellipse at 50% 45%, #061412, #020706 85%);
    box-shadow: inset 0 0 24px #000;
  }

  .window > :global(svg) {
    position: absolute;
  }

  .veiled > :global(svg) {
    opacity: 0.45;
  }

  p {
    position: absolute;
    display: grid;
    inset: 0;
    place-items: center;
  }

  p span {
    padding: 6px 14px;
    border-radius: 6px;
    background: var(--panel);
  }

  footer {
    min-height: 30px;
    padding: 6px 12px;
    font-size: 12px;
  }
</style>
