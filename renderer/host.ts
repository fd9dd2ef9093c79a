import type { Host, Response, WorkbenchState } from '../shared/api';

declare global {
  interface Window {
    /** Put there by the desktop app's preload script. */
    vfdHost?: Host;
  }
}

/** The addresses are relative, so they carry the token that is in the page's own. */
const webHost: Host = {
  async request(request) {
    try {
      const reply = await fetch('request', { method: 'POST', body: JSON.stringify(request) });
      return reply.ok ? ((await reply.json()) as Response) : { ok: false, message: await reply.text() };
    } catch {
      return { ok: false, message: 'The server does not answer. Start "vfdbench serve" again.' };
    }
  },
  subscribe(listener, onLost) {
    const events = new EventSource('state');
    events.onmessage = ({ data }: MessageEvent<string>) =>
      listener(JSON.parse(data) as Partial<WorkbenchState>);
    events.onerror = onLost;
  },
};

export const host = window.vfdHost ?? webHost;
