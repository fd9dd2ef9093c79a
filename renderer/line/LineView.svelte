<script lang="ts">
  import type { PortInfo } from '../../shared/api';
  import type { LineState } from '../../shared/plans/line';
  import LineSetup from './LineSetup.svelte';
  import RunningLine from './RunningLine.svelte';

  const { line, ports }: { line: LineState | null; ports: PortInfo[] } = $props();
</script>

{#if line}<RunningLine {line} />{:else}<LineSetup {ports} />{/if}
