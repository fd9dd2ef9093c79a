import fc from 'fast-check';
import { afterAll } from 'vitest';
import { isolateUserData } from './isolate';

afterAll(isolateUserData());

// Set VFD_SEED to explore; the default keeps every run the same.
fc.configureGlobal({ seed: Number(process.env.VFD_SEED ?? 505) });
