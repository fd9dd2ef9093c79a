<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import Zap from '@lucide/svelte/icons/zap';
  import type { Setup } from '../../shared/modules/setup';
  import { FAULT_KINDS, faultKindsFor, isGlassKind, type FaultKind } from '../../shared/socket/faults';
  import { submitting } from '../widgets/forms';
  import Menu from '../widgets/Menu.svelte';
  import Problem from '../widgets/Problem.svelte';
  import { workbench } from '../workbench.svelte';

  const { setup, faults, disabled }: { setup: Setup; faults: string[]; disabled: boolean } = $props();
  const { signals } = $derived(setup.bus);
  const kinds = $derived(faultKindsFor(setup));
  const kindsWith = (...places: string[]): FaultKind[] =>
    kinds.filter((kind) => places.includes(FAULT_KINDS[kind]));
  const examples = $derived<Record<string, string>>({
    signals: signals
      .slice(-2)
      .map(({ name }) => name)
      .join(','),
    bit: '0x05.3',
    addresses: '0x02,0x05',
    dot: '0,7,23',
    cell: '0,7',
  });

  let kind = $state<FaultKind>('ddram-stuck-high');
  let where = $derived(examples[FAULT_KINDS[kind]]);
  let problem = $state<string>();

  async function set(wanted: string[]): Promise<void> {
    problem = await workbench.ask({ type: 'set-faults', faults: wanted });
  }

  const toggle = (fault: string): Promise<void> =>
    set(faults.includes(fault) ? faults.filter((each) => each !== fault) : [...faults, fault]);

  function add(): void {
    void set([...faults, `${kind}:${where}`]);
  }
</script>

{#each faults.slice(0, 2) as fault (fault)}
  <button class="active" aria-label="Mend {fault}" onclick={() => toggle(fault)}>
    <code>{fault}</code><X />
  </button>
{/each}
{#if faults.length > 2}<span class="quiet">+{faults.length - 2}</span>{/if}
<Menu {disabled}>
  {#snippet label()}<Zap />Faults{/snippet}
  <div>
    <h3>Break a pin</h3>
    <table>
      <tbody>
        {#each kindsWith('signal') as pinKind (pinKind)}
          <tr>
            <th scope="row">{pinKind}</th>
            {#each signals as { name } (name)}
              {@const fault = `${pinKind}:${name}`}
              <td>
                <button
                  aria-label={fault}
                  aria-pressed={faults.includes(fault)}
                  onclick={() => toggle(fault)}
                >
                  {name}
                </button>
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
    <h3>Two pins, a cell or a dot</h3>
    <form onsubmit={submitting(add)}>
      <select aria-label="Kind of fault" bind:value={kind}>
        {#each kindsWith('signals', 'bit', 'addresses', 'dot', 'cell') as each (each)}<option>
            {each}
          </option>{/each}
      </select>
      <input aria-label="Place of the fault" size="12" bind:value={where} />
      <button>Add</button>
    </form>
    {#if isGlassKind(kind)}<p class="quiet">
        Row and column count from 0, and dots from 1. Only a camera can see this.
      </p>{/if}
    <h3>The whole module</h3>
    <p>
      {#each kindsWith('none') as each (each)}
        <button aria-pressed={faults.includes(each)} onclick={() => toggle(each)}>{each}</button>
      {/each}
      <span class="spacer"></span>
      <button disabled={faults.length === 0} onclick={() => set([])}>Mend all</button>
    </p>
    <Problem message={problem} />
  </div>
</Menu>

<style>
  div {
    display: grid;
    max-width: 600px;
    gap: 6px;
    padding: 4px;
  }

  table {
    border-spacing: 2px;
    justify-self: start;
  }

  th {
    padding-right: 6px;
    font-weight: 400;
    text-align: left;
    white-space: nowrap;
  }

  td button {
    min-width: 38px;
    height: 26px;
    padding: 0 4px;
    font: 11px var(--mono);
  }

  form,
  p {
    display: flex;
    gap: 4px;
  }

  .active {
    padding: 0 6px 0 8px;
    border-color: transparent;
    background: var(--note-wash);
    color: var(--note);
  }
</style>
