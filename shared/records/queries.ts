import * as z from 'zod/mini';

export const recordsQuerySchema = z.strictObject({ kind: z.literal('source') });
