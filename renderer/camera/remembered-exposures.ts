const KEY = 'webcam-exposures';
const VERSION = 1;

function stored(): Record<string, unknown> {
  try {
    const { version, ms } = JSON.parse(localStorage.getItem(KEY) ?? '{}') as {
      version?: number;
      ms?: object;
    };
    return version === VERSION ? { ...ms } : {};
  } catch {
    return {};
  }
}

/** As the user last set it for this webcam, so that it holds on the line too. */
export function rememberedExposureMs(id: string): number | undefined {
  const ms = stored()[id];
  return typeof ms === 'number' ? ms : undefined;
}

export function rememberExposure(id: string, ms: number): void {
  localStorage.setItem(KEY, JSON.stringify({ version: VERSION, ms: { ...stored(), [id]: ms } }));
}
