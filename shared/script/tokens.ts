import { ScriptError, type Place } from '../errors';
import { quoted } from '../format';

/** A run of characters for the font, or one raw `\xNN` code. */
export type TextPart = Place & ({ characters: string } | { code: number });

export interface Token extends Place {
  /** As written. */
  word: string;
  /** Set for a quoted string. */
  parts?: TextPart[];
}

const SEPARATOR = /[\s,]*/y;
const WORD = /[^\s,#"]+/y;
const PLAIN_TEXT = /[^"\\]+/y;
const ESCAPE = /\\(?:[xX]([0-9a-fA-F]{2})|(["\\]))/y;

function matchAt(pattern: RegExp, source: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(source);
}

/** Splits one line into words and strings, and drops its comment. */
export function tokenise(source: string, line: number): Token[] {
  const tokens: Token[] = [];
  let index = 0;
  for (;;) {
    index += matchAt(SEPARATOR, source, index)?.[0].length ?? 0;
    if (index >= source.length || source[index] === '#') return tokens;
    const word = matchAt(WORD, source, index)?.[0];
    const token = word === undefined ? readString(source, index, line) : { word, line, column: index + 1 };
    tokens.push(token);
    index += token.word.length;
  }
}

function readString(source: string, start: number, line: number): Token {
  const parts: TextPart[] = [];
  let index = start + 1;
  while (source[index] !== '"') {
    const place = { line, column: index + 1 };
    if (index >= source.length)
      throw new ScriptError('This text has no closing quote.', { line, column: start + 1 });
    const match = matchAt(PLAIN_TEXT, source, index) ?? matchAt(ESCAPE, source, index);
    if (!match) {
      const written = quoted(source.slice(index, index + 2));
      throw new ScriptError(`Bad escape ${written}. Use \\xNN with two hex digits, \\" or \\\\.`, place);
    }
    const [whole, code, escaped] = match as (string | undefined)[];
    parts.push(
      code ? { ...place, code: parseInt(code, 16) } : { ...place, characters: escaped ?? whole ?? '' },
    );
    index += match[0].length;
  }
  return { word: source.slice(start, index + 1), parts, line, column: start + 1 };
}
