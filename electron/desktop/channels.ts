export const Channel = { request: 'vfd:request', subscribe: 'vfd:subscribe', state: 'vfd:state' } as const;
