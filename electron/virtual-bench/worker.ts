import { parentPort, workerData } from 'node:worker_threads';
import type { VirtualOptions } from './options';
import { serve, type BenchRequest } from './remote';
import { VirtualBench } from './virtual-bench';

const bench = new VirtualBench(workerData as VirtualOptions);
parentPort?.on('message', (request: BenchRequest) => parentPort?.postMessage(serve(bench, request)));
