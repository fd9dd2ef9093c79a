// Framing written from docs/protocol.md with zlib's CRC. It shares nothing with the product, and judges it.
import { crc32 } from 'node:zlib';

export function withCrc(content) {
  const crc = Buffer.alloc(4);
  crc.writeUInt32LE(crc32(Uint8Array.from(content)));
  return [...content, ...crc];
}

/** COBS and the final zero, at any length. */
export function stuffed(bytes) {
  const wire = [];
  let block = [];
  for (const byte of [...bytes, 0]) {
    if (byte !== 0) block.push(byte);
    if (byte !== 0 && block.length < 254) continue;
    wire.push(block.length + 1, ...block);
    block = [];
  }
  return [...wire, 0];
}

export const framed = (content) => stuffed(withCrc(content));

function contentOf(piece, headerBytes) {
  const bytes = [];
  for (let at = 0; at < piece.length; at += piece[at]) {
    if (at + piece[at] > piece.length) return null;
    bytes.push(...piece.slice(at + 1, at + piece[at]), 0);
  }
  bytes.pop();
  if (bytes.length < headerBytes + 4 || bytes.length > 253) return null;
  const content = bytes.slice(0, -4);
  return withCrc(content).every((byte, at) => byte === bytes[at]) ? content : null;
}

/** Each stretch that a zero ends: the offset after that zero, and its content, or null if it is damaged. */
export function framesIn(stream, headerBytes) {
  const frames = [];
  for (let start = 0, zero; (zero = stream.indexOf(0, start)) >= 0; start = zero + 1) {
    if (zero > start)
      frames.push({ end: zero + 1, content: contentOf(stream.slice(start, zero), headerBytes) });
  }
  return frames;
}
