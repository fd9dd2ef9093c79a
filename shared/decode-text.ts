/** Node and browsers both have this, but the language itself does not. */
declare const TextDecoder: new (
  encoding: string,
  options?: { fatal: boolean },
) => {
  decode(bytes: Uint8Array, options?: { stream: boolean }): string;
};

/** UTF-8 or UTF-16 of either order, with or without a byte-order mark, and failing those Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Streaming keeps Node off a shortcut that some versions take, which decodes as Latin-1 instead.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}
