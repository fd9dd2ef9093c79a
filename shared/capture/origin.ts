// Who made a capture's edges. A VCD need not be a measurement, and must then never pass for one.

export type Origin = 'analyser' | 'simulator' | 'bench' | 'virtual-bench';

const INTENDED =
  'Intended edges, not measured ones: what VFD Workbench asks of the bridge, after the set-up that a script ' +
  'starts from. Polls, read-backs and power are left out.';

/** The comment of an exported VCD, by which it is known again, and the note on a capture that is no measurement. */
export const ORIGIN_NOTES: Record<Origin, string> = {
  analyser: 'Captured edges.',
  simulator: 'Simulated edges, not measured ones. Their times are taken as exact.',
  bench: `${INTENDED} Reads hold what was observed.`,
  'virtual-bench': `${INTENDED} Reads hold what a simulated module gave.`,
};

const SIMULATORS = /icarus|verilat|modelsim|questa|ghdl|\bnvc\b|\bvcs\b|xmsim|ncsim|xcelium/i;

export function originByVersion(version: string): Origin | undefined {
  return SIMULATORS.test(version) ? 'simulator' : undefined;
}

export function originByComment(comment: string): Origin | undefined {
  if (comment.startsWith('Simulated edges')) return 'simulator';
  if (!comment.startsWith('Intended edges')) return undefined;
  return comment.includes('simulated module') ? 'virtual-bench' : 'bench';
}
