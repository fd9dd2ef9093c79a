<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Dialog from '../widgets/Dialog.svelte';
  import { workbench } from '../workbench.svelte';

  const { port }: { port: string } = $props();
  let isAsking = $state(false);

  function flash(): void {
    isAsking = false;
    void workbench.do({ type: 'flash', port });
  }
</script>

<button onclick={() => (isAsking = true)}><Download />Flash the bridge firmware…</button>
{#if isAsking}
  <Dialog title="Flash the bridge firmware?" onclose={() => (isAsking = false)}>
    <p>This overwrites the program on the Uno or Nano at <code>{port}</code>. Its bootloader stays.</p>
    <footer>
      <button onclick={() => (isAsking = false)}>Cancel</button>
      <button class="primary" onclick={flash}>Overwrite the board</button>
    </footer>
  </Dialog>
{/if}

<style>
  footer {
    display: flex;
    justify-content: flex-end;
    gap: 8px;
    margin-top: 16px;
  }
</style>
