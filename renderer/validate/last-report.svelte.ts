import type { Inspection } from '../../shared/api';
import { htmlReport } from '../../shared/suites/html-report';
import { saveFile } from '../widgets/save-file';
import { workbench } from '../workbench.svelte';

export type Validated = Extract<Inspection, { kind: 'validation' }>;

let last = $state.raw<Validated>();

// Outside the view, since a validation goes on while another view is shown.
$effect.root(() => {
  $effect(() => {
    const inspection = workbench.state?.inspection;
    if (inspection?.kind === 'validation') last = inspection;
  });
});

/** A soak may have taken hours, so its report can still be saved when another result has taken its place. */
export const lastValidated = (): Validated | undefined => last;

export function saveReport({ report, finishedAt, picture }: Validated): void {
  const date = new Date(finishedAt);
  const stamp = date.toISOString().slice(0, 19).replace(/\D/g, '');
  saveFile(`validation-${report.module}-${stamp}.html`, 'text/html', htmlReport(report, date, picture));
}
