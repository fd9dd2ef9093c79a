import { parentPort, workerData } from 'node:worker_threads';
import type { VirtualOptions } from './options';
import { serve, type WorkerRequest } from './remote';
import { VirtualBench } from './virtual-bench';

const bench = new VirtualBench(workerData as VirtualOptions);
parentPort?.on('message', (request: WorkerRequest) => parentPort?.postMessage(serve(bench, request)));
