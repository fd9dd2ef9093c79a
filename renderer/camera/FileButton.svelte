<script lang="ts">
  import { work } from '../work/work.svelte';

  const { label, name, accept }: { label: string; name: string; accept: string } = $props();
  let chooser: HTMLInputElement;

  async function open(): Promise<void> {
    const files = [...(chooser.files ?? [])];
    // Otherwise the same file could not be chosen twice.
    chooser.value = '';
    await work.open(files);
  }
</script>

<button onclick={() => chooser.click()}>{label}</button>
<input bind:this={chooser} type="file" {accept} aria-label={name} hidden onchange={open} />
