<!-- A message across the window, with what can be done about it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { children }: { children: Snippet } = $props();
</script>

<div>{@render children()}</div>

<style>
  div {
    display: flex;
    align-items: center;
    gap: 8px;
    padding: 10px 12px 0;
  }

  div > :global(p) {
    flex: 1;
  }
</style>
