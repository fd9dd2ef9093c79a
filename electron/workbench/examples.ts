import type { Setup } from '../../shared/modules/setup';

export interface Example {
  id: string;
  title: string;
  source: string;
  modules: string[];
  /** Undefined for every bus. */
  buses?: string[];
}

const SOURCES = import.meta.glob('../../examples/*.vfd', { eager: true, query: '?raw', import: 'default' });

/** An example's first line is its title; comments after it say what it runs on. */
export const EXAMPLES: Example[] = Object.entries(SOURCES).map(([path, source]) => {
  const field = (name: string): string[] | undefined =>
    new RegExp(`^# ${name}: (.+)$`, 'm').exec(source)?.[1].split(', ');
  const id = path.slice(path.lastIndexOf('/') + 1, -'.vfd'.length);
  return {
    id,
    title: source.slice(2, source.indexOf('\n')),
    source,
    modules: field('modules') ?? [],
    buses: field('buses'),
  };
});

/** The module's welcome comes first. */
export function examplesFor({ profile, bus }: Setup): Example[] {
  const isWelcome = ({ id }: Example): number => Number(id.startsWith('welcome'));
  return EXAMPLES.filter(
    ({ modules, buses }) => modules.includes(profile.name) && (buses?.includes(bus.name) ?? true),
  ).sort((a, b) => isWelcome(b) - isWelcome(a));
}
