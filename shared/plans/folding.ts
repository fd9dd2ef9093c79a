// YAML joins the lines of any text but a `|` block. A script's comment then takes in the statements after it.
import { KEYWORDS, splitLines } from '../script/parse';
import { endOf, nextToken } from '../script/tokens';

/** A statement, or more of its bytes or text. Other words are a comment that was wrapped. */
const CODE = new RegExp(`^(?:[\\d"]|(?:${KEYWORDS.join('|')})\\b)`, 'i');

const wordsOf = (text: string): string[] => text.trim().split(/\s+/);

/** Without quotes and escapes, which differ between a text and how it is written. */
const pairOf = (first: string, second: string): string => `${first} ${second}`.replace(/['"\\]/g, '');

function commentOf(line: string): string {
  let end = 0;
  for (let token; (token = nextToken(line, end, 1));) end = endOf(token);
  return line.slice(end);
}

/** The index of the first written line that is code, and yet part of a comment in `script`, or -1. */
export function findSwallowedLine(script: string, written: readonly string[]): number {
  if (written.length < 2) return -1;
  const neighbours = new Set(
    splitLines(script).flatMap((line) => {
      const words = wordsOf(commentOf(line));
      return words.slice(1).map((word, index) => pairOf(words[index], word));
    }),
  );
  return written.findIndex((line, index) => {
    const first = wordsOf(line)[0];
    const before = wordsOf(written[index - 1] ?? '').at(-1) ?? '';
    return CODE.test(first) && neighbours.has(pairOf(before, first));
  });
}
