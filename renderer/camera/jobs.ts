import { isWebcam, type CameraJob } from '../../shared/work/camera';
import { workbench } from '../workbench.svelte';
import { webcams } from './webcams.svelte';

export const doJob = (job: CameraJob): Promise<void> => workbench.do({ type: 'camera-job', job });

/** Puts a camera over the bench; null takes it away. */
export async function useCamera(wanted: string | null): Promise<void> {
  await doJob({ kind: 'use', source: isWebcam(wanted) ? await webcams.turnOn(wanted) : wanted });
}
