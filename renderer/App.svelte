<script lang="ts">
  import { resolveSetup } from '../shared/modules/setup';
  import BenchView from './bench/BenchView.svelte';
  import Notice from './shell/Notice.svelte';
  import StatusBar from './shell/StatusBar.svelte';
  import TopBar from './shell/TopBar.svelte';
  import { workbench } from './workbench.svelte';

  const bench = $derived(workbench.state);
  const selection = $derived(bench?.selection);
  const setup = $derived(selection && resolveSetup(selection));
</script>

{#if bench && setup}
  <div class="app">
    <TopBar {bench} {setup} />
    <Notice connection={bench.connection} selection={bench.selection} />
    <main><BenchView {bench} {setup} /></main>
    <StatusBar {bench} />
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
</style>
