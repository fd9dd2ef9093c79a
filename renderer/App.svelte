<script lang="ts">
  import { resolveSetup } from '../shared/modules/setup';
  import BenchView from './bench/BenchView.svelte';
  import LineView from './line/LineView.svelte';
  import RecordsView from './records/RecordsView.svelte';
  import Notice from './shell/Notice.svelte';
  import StatusBar from './shell/StatusBar.svelte';
  import TopBar from './shell/TopBar.svelte';
  import { usesBench, type View } from './shell/views';
  import ValidateView from './validate/ValidateView.svelte';
  import { workbench } from './workbench.svelte';

  let view = $state<View>('Bench');
  const bench = $derived(workbench.state);
  const selection = $derived(bench?.selection);
  const setup = $derived(selection && resolveSetup(selection));
</script>

{#if bench && setup}
  <div class="app">
    <TopBar {bench} bind:view />
    {#if usesBench(view)}<Notice connection={bench.connection} selection={bench.selection} />{/if}
    <!-- The Bench view stays mounted, so that what was typed in it is still there on return. -->
    <main hidden={view !== 'Bench'}><BenchView {bench} {setup} /></main>
    {#if view === 'Validate'}<main>
        <ValidateView {bench} {setup} onreplay={() => (view = 'Bench')} />
      </main>{/if}
    {#if view === 'Line'}<main><LineView line={bench.line} ports={bench.ports} /></main>{/if}
    {#if view === 'Records'}<main><RecordsView /></main>{/if}
    {#if usesBench(view)}<StatusBar {bench} />{/if}
  </div>
{/if}

<style>
  .app {
    display: flex;
    height: 100vh;
    min-width: 980px;
    min-height: 600px;
    flex-direction: column;
  }

  main {
    min-height: 0;
    flex: 1;
    padding: 10px 12px 0;
  }

  main:last-child {
    padding-bottom: 10px;
  }
</style>
