<script lang="ts">
  interface Props {
    label: string;
    value: string;
    /** Values, or pairs of value and title. */
    options: readonly (string | readonly [string, string])[];
    onpick: (value: string) => void;
  }

  const { label, value, options, onpick }: Props = $props();
  const id = $props.id();
  const pairs = $derived(options.map((option) => (typeof option === 'string' ? [option, option] : option)));

  function pick({ currentTarget: select }: { currentTarget: HTMLSelectElement }): void {
    const picked = select.value;
    // The host's state decides what is shown, so a choice that is refused or cancelled does not stay.
    select.value = value;
    onpick(picked);
  }
</script>

<span class="field">
  <label for={id}>{label}</label>
  <select {id} {value} title={pairs.find(([option]) => option === value)?.[1]} onchange={pick}>
    {#each pairs as [option, title] (option)}<option value={option}>{title}</option>{/each}
  </select>
</span>

<style>
  span {
    justify-content: space-between;
  }

  select {
    min-width: 0;
    max-width: 230px;
    text-overflow: ellipsis;
  }
</style>
