/** Every two of the items, in their order. */
export const pairsOf = <T>(items: readonly T[]): T[][] =>
  items.flatMap((first, index) => items.slice(index + 1).map((second) => [first, second]));
