import { MODULE_NAMES } from '../../shared/modules';

const KEY = 'line-settings';

const DEFAULTS = {
  version: 1,
  module: MODULE_NAMES[0],
  bus: 'm68-8',
  /** A plan file's name and text; null for the built-in plan. */
  file: null as { name: string; text: string } | null,
  isVirtual: true,
  count: 4,
  ports: [] as string[],
  /** By fixture, for a virtual line and for a real one. */
  virtualCameras: [] as (string | null)[],
  webcams: [] as (string | null)[],
  badPercent: 20,
  operator: '',
  lot: '',
  hasSound: false,
};

function stored(): Partial<typeof DEFAULTS> {
  try {
    const saved = JSON.parse(localStorage.getItem(KEY) ?? '{}') as Partial<typeof DEFAULTS>;
    return saved.version === DEFAULTS.version ? saved : {};
  } catch {
    return {};
  }
}

/** How this station's line was last set up. */
export const settings = $state({ ...DEFAULTS, ...stored() });

export function saveSettings(): void {
  localStorage.setItem(KEY, JSON.stringify(settings));
}
