function setting(name: string, otherwise: number): number {
  const text = process.env[name];
  if (!text) return otherwise;
  if (!Number.isFinite(Number(text))) throw new Error(`${name} must be a number, not ${text}.`);
  return Number(text);
}

/** A property's fixed seed and size. For a longer hunt, HOLI_SEED replaces the seed and HOLI_RUNS multiplies the size. */
export function seeded(seed: number, runs: number): { seed: number; numRuns: number } {
  return { seed: setting('HOLI_SEED', seed), numRuns: Math.max(1, Math.ceil(runs * setting('HOLI_RUNS', 1))) };
}
