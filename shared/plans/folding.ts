// YAML joins the lines of any text but a `|` block. A script's comment then takes in the statements after it.
import { findChoice } from '../choose';
import { KEYWORDS, splitLines } from '../script/parse';
import { nextToken } from '../script/tokens';

const wordsOf = (text: string): string[] => text.trim().split(/\s+/);

function commentOf(line: string): string {
  let end = 0;
  for (let token; (token = nextToken(line, end, 1));) end = token.column - 1 + token.word.length;
  return line.slice(end);
}

/** The index of the first written line that starts a statement, and is part of a comment in `script`, or -1. */
export function findSwallowedLine(script: string, written: readonly string[]): number {
  if (written.length < 2) return -1;
  const neighbours = new Set(
    splitLines(script).flatMap((line) =>
      wordsOf(commentOf(line)).map((word, index, words) => `${words[index - 1]} ${word}`),
    ),
  );
  return written.findIndex((line, index) => {
    const first = wordsOf(line)[0].replace(/['"]$/, '');
    const before = wordsOf(written[index - 1] ?? '').at(-1) ?? '';
    return (
      findChoice(first, KEYWORDS) !== undefined && neighbours.has(`${before.replace(/^['"]/, '')} ${first}`)
    );
  });
}
