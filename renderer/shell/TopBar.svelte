<script lang="ts">
  import Cable from '@lucide/svelte/icons/cable';
  import { withModule, type Selection, type WorkbenchState } from '../../shared/api';
  import { PROFILES } from '../../shared/modules';
  import { BUSES } from '../../shared/modules/buses';
  import { resolveSetup } from '../../shared/modules/setup';
  import { withOwnProfile } from '../../shared/work/actions';
  import icon from '../icon.svg';
  import Picker from '../widgets/Picker.svelte';
  import WiringDialog from '../wiring/WiringDialog.svelte';
  import FileMenu from '../work/FileMenu.svelte';
  import { workbench } from '../workbench.svelte';
  import OptionsMenu from './OptionsMenu.svelte';
  import PortPicker from './PortPicker.svelte';
  import { usesBench, VIEWS, type View } from './views';

  let { bench, view = $bindable() }: { bench: WorkbenchState; view: View } = $props();
  /** The host takes a moment to change benches, and a second choice must build on the first. */
  let wanted = $state.raw<Selection>();
  const selection = $derived(wanted ?? bench.selection);
  const setup = $derived(resolveSetup(withOwnProfile(selection, bench.work.profiles)));
  let showsWiring = $state(false);

  async function select(change: Partial<Selection>): Promise<void> {
    const asked = (wanted = { ...selection, ...change });
    await workbench.do({ type: 'connect', selection: asked });
    if (wanted === asked) wanted = undefined;
  }

  const NO_UART = { uartBaud: undefined, parity: undefined };
  const profiles = $derived([...PROFILES, ...bench.work.profiles]);

  function pickModule(module: string): void {
    const profile = profiles.find(({ name }) => name === module);
    if (profile) void select({ font: undefined, ...NO_UART, ...withModule(selection, profile) });
  }
</script>

<header>
  <h1><img src={icon} alt="" />VFD Workbench</h1>
  <nav aria-label="Views">
    {#each VIEWS as name (name)}
      <button aria-current={view === name ? 'page' : undefined} onclick={() => (view = name)}>{name}</button>
    {/each}
  </nav>
  <FileMenu recent={bench.work.recent} />
  <span class="spacer"></span>
  {#if usesBench(view)}
    <Picker
      label="Module"
      value={selection.module}
      options={profiles.map((profile) => profile.name)}
      onpick={pickModule}
    />
    <Picker
      label="Bus"
      value={selection.bus}
      options={setup.profile.buses.map((name) => [name, BUSES[name].title])}
      onpick={(bus) => select({ bus, ...NO_UART })}
    />
    <PortPicker port={selection.port} ports={bench.ports} onpick={(port) => select({ port })} />
    <OptionsMenu {selection} {setup} {select} />
    <button onclick={() => (showsWiring = true)}><Cable />Wiring</button>
  {/if}
</header>
{#if showsWiring}<WiringDialog {setup} onclose={() => (showsWiring = false)} />{/if}

<style>
  header {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    align-items: center;
    gap: 6px 8px;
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

  nav {
    display: flex;
  }

  nav button {
    border-color: transparent;
    background: none;
    color: var(--quiet);
  }

  nav [aria-current] {
    background: var(--hover);
    color: white;
  }

  img {
    width: 26px;
  }
</style>
