import { createInterface } from 'node:readline/promises';
import { UserError } from '../../shared/errors';

/** Asks on standard error, which leaves standard output to the result. */
async function prompt(question: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<never>((_, reject) =>
    terminal.once('close', () => reject(new UserError('The question was not answered.'))),
  );
  const answer = terminal.question(`${question} `).catch(() => closed);
  return (await Promise.race([answer, closed]).finally(() => terminal.close())).trim().toLowerCase();
}

/** Anything but yes is no. */
export async function confirm(question: string): Promise<boolean> {
  return /^y(es)?$/.test(await prompt(`${question} [y/N]`));
}

/** There is no default: a stray Enter must neither pass a unit nor scrap it. */
export async function askYesOrNo(question: string): Promise<boolean> {
  for (;;) {
    const answer = await prompt(`${question} [y/n]`);
    if (/^(y|yes|n|no)$/.test(answer)) return answer.startsWith('y');
  }
}
