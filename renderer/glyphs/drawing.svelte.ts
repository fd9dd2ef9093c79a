/** The glyph that is being drawn. It outlives the panel, so that the font table can start it off. */
export const drawing = $state({ code: 0, rows: Array<number>(8).fill(0) });
