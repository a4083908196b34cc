import type { ReportingDescriptor, Result } from 'sarif';

/** The kinds of result. Their ids stay the same from version to version, since alerts are known by them. */
const table = {
  'assertion-fails': {
    level: 'error',
    short: 'A client can break an assertion or an invariant',
    full: 'The moves of the code flow break it, and a concrete run has confirmed that.',
  },
  reentrancy: {
    level: 'error',
    short: 'A client can re-enter at a call, with an outcome that no order of plain calls has',
    full: 'The moves of the code flow leave a state that no order of the same calls, made one after another, leaves.',
  },
  'fails-beyond-bounds': {
    level: 'warning',
    short: 'A property fails, but only beyond the bounds of the check',
    full: 'The moves of the code flow break it. They need larger bounds than those that were asked for.',
  },
  undecided: {
    level: 'warning',
    short: 'A property was not decided',
    full: 'No failure was found, but none was ruled out. Unknown is not safe.',
  },
  'says-little': {
    level: 'note',
    short: 'A property holds, but that says little',
    full: 'No path within the bounds reaches it, or a path that might have led to it gets stuck.',
  },
  'bad-input': {
    level: 'error',
    short: 'A file could not be checked',
    full: 'It has an error, so nothing is known of its properties.',
  },
} as const satisfies Record<string, { level: Result.level; short: string; full: string }>;

export type RuleId = keyof typeof table;

export const rules: ReportingDescriptor[] = Object.entries(table).map(([id, { level, short, full }]) => ({
  id,
  shortDescription: { text: short },
  fullDescription: { text: full },
  help: { text: full },
  defaultConfiguration: { level },
}));

export function ruleFields(ruleId: RuleId): Pick<Result, 'ruleId' | 'ruleIndex' | 'level'> {
  return { ruleId, ruleIndex: Object.keys(table).indexOf(ruleId), level: table[ruleId].level };
}
