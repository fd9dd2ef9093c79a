import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../../shared/errors';
import { readPicture } from '../../files/read-picture';

readPicture(workerData as string).then(
  (picture) => parentPort?.postMessage(picture),
  (error: unknown) => parentPort?.postMessage(messageOf(error)),
);
