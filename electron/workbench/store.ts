import type { WorkbenchState } from '../../shared/api';

type Listener = (change: Partial<WorkbenchState>) => void;

/** The state that windows show. They are sent only the parts that changed, so an idle bench sends nothing. */
export class Store {
  private readonly listeners = new Set<Listener>();
  private readonly sent = new Map<string, string>();

  constructor(readonly state: WorkbenchState) {}

  subscribe(listener: Listener): () => void {
    this.listeners.add(listener);
    listener(this.state);
    return () => this.listeners.delete(listener);
  }

  update(parts: Partial<WorkbenchState>): void {
    Object.assign(this.state, parts);
    const changed = Object.entries(parts).filter(([key, value]) => {
      const text = JSON.stringify(value);
      return this.sent.get(key) !== text && this.sent.set(key, text);
    });
    if (changed.length > 0) for (const listener of this.listeners) listener(Object.fromEntries(changed));
  }
}
