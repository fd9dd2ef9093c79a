<script lang="ts">
  import Cable from '@lucide/svelte/icons/cable';
  import type { Selection, WorkbenchState } from '../../shared/api';
  import { findProfile, PROFILES, titleOf } from '../../shared/modules';
  import { BUSES } from '../../shared/modules/buses';
  import type { Setup } from '../../shared/modules/setup';
  import icon from '../icon.svg';
  import Picker from '../widgets/Picker.svelte';
  import WiringDialog from '../wiring/WiringDialog.svelte';
  import { workbench } from '../workbench.svelte';
  import OptionsMenu from './OptionsMenu.svelte';
  import PortPicker from './PortPicker.svelte';

  const { bench, setup }: { bench: WorkbenchState; setup: Setup } = $props();
  const { selection } = $derived(bench);
  let showsWiring = $state(false);

  function select(change: Partial<Selection>): void {
    void workbench.do({ type: 'connect', selection: { ...selection, ...change } });
  }

  // Jumpers and open questions belong to one module, and the UART's to one bus.
  const NO_UART = { uartBaud: undefined, parity: undefined };

  function pickModule(module: string): void {
    const { buses } = findProfile(module);
    const bus = buses.find((name) => name === selection.bus) ?? buses[0];
    select({ module, bus, variant: [], font: undefined, ...NO_UART });
  }
</script>

<header>
  <h1><img src={icon} alt="" />VFD Workbench</h1>
  <span class="spacer"></span>
  <Picker
    label="Module"
    value={selection.module}
    options={PROFILES.map((profile) => [profile.name, titleOf(profile)])}
    onpick={pickModule}
  />
  <Picker
    label="Bus"
    value={selection.bus}
    options={setup.profile.buses.map((name) => [name, BUSES[name].title])}
    onpick={(bus) => select({ bus, ...NO_UART })}
  />
  <PortPicker port={selection.port} ports={bench.ports} onpick={(port) => select({ port })} />
  <OptionsMenu {bench} {setup} {select} />
  <button onclick={() => (showsWiring = true)}><Cable />Wiring</button>
</header>
{#if showsWiring}<WiringDialog {setup} onclose={() => (showsWiring = false)} />{/if}

<style>
  header {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    align-items: center;
    gap: 6px 10px;
    padding: 8px 12px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }

  h1 {
    display: flex;
    align-items: center;
    gap: 8px;
    font-size: 14px;
    font-weight: 650;
  }

  img {
    width: 26px;
  }
</style>
