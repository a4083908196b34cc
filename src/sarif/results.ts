import type { CodeFlow, Result, ThreadFlowLocation } from 'sarif';
import { isHollow, qualification, unfollowedPaths } from '../analysis/report/caveats.js';
import type { AssertionReport, Counterexample, Report } from '../analysis/report/report.js';
import { showBounds } from '../core/bounds.js';
import type { Position } from '../core/source.js';
import { plural } from '../core/text.js';
import { spellMove } from '../front-end/show.js';
import type { PlainMove } from '../trace/format/plain-move.js';
import { isFlag, locationOf, messageOf } from './locations.js';
import { type RuleId, ruleFields } from './rules.js';

/** A property of a report, and what its failure is called. */
interface Property {
  readonly found: AssertionReport;
  readonly rule: 'assertion-fails' | 'reentrancy';
}

/** All that needs a reader's attention. A property that simply holds has no result. */
export function resultsOf(report: Report): Result[] {
  const properties = [
    ...report.assertions.map((found): Property => ({ found, rule: 'assertion-fails' })),
    ...(report.reentrancy ?? []).map((found): Property => ({ found, rule: 'reentrancy' })),
  ];
  const results = properties.flatMap((property) => resultsOn(property, report));
  const errors = report.diagnostics.filter(({ severity }) => severity === 'error');
  if (report.verdict === 'error') return errors.map((each) => result('bad-input', each, [each.message], report));
  if (report.verdict !== 'unknown' || properties.some(({ found }) => found.verdict === 'unknown')) return results;
  const [first = { line: 1, column: 1 }] = report.diagnostics.filter(({ code }) => /stuck|incomplete/.test(code));
  const reasons = report.diagnostics.map(({ message }) => message);
  return [...results, result('undecided', first, ['The file is undecided.', ...reasons], report)];
}

function resultsOn({ found, rule }: Property, report: Report): Result[] {
  const { verdict, counterexample, beyond, reason, holdsWithin } = found;
  const code = isFlag(found.file) ? `${found.file} \`${found.text}\`` : `\`${found.text}\``;
  const subject = rule === 'reentrancy' ? `Safety from re-entrancy at ${code}` : code;
  const failure = (id: RuleId, play: Counterexample, where: string): Result => {
    const said = `${subject} fails${where} in ${plural(play.moves.length, 'move')}, with ${showBounds(play.bounds)}.`;
    const { properties, ...rest } = result(id, found, [said, ...[found.message ?? [], play.why ?? []].flat()], report);
    return {
      ...rest,
      codeFlows: [flowOf(play, found, report.file)],
      properties: { ...properties, trace: play.trace, confirmed: play.confirmed },
    };
  };
  if (counterexample) return [failure(rule, counterexample, '')];
  const later = beyond ? [failure('fails-beyond-bounds', beyond, ' beyond the bounds,')] : [];
  if (verdict === 'unknown') {
    const known = holdsWithin ? [`It holds for ${showBounds(holdsWithin)}.`] : [];
    return [result('undecided', found, [`${subject} is unknown: ${reason}.`, ...known], report), ...later];
  }
  if (beyond || !isHollow(found)) return later;
  return [
    result('says-little', found, [`${subject} holds${qualification(found)}.`, ...unfollowedPaths(found)], report),
  ];
}

function result(id: RuleId, at: Position, lines: readonly string[], { file, contract, assumptions }: Report): Result {
  const assumed = (assumptions ?? []).map((text) => `Assumed of each call: ${text}`);
  const text = [...lines, ...assumed].join('\n');
  return {
    ...ruleFields(id),
    message: messageOf(contract === undefined ? text : `${contract}: ${text}`),
    locations: [locationOf(at, file)],
    properties: contract === undefined ? undefined : { contract },
  };
}

/** A step for each move, and a last one at the property. */
function flowOf({ moves, places, references, variables }: Counterexample, end: Position, file: string): CodeFlow {
  let depth = 0;
  const stepAt = (place: Position, text: string, nestingLevel: number): ThreadFlowLocation => ({
    location: { ...locationOf(place, file), message: messageOf(text) },
    nestingLevel,
  });
  const steps = moves.map((move, at) => ({
    ...stepAt(places[at] ?? end, showMove(move), move.kind === 'call' ? depth++ : --depth),
    kinds: [move.kind === 'call' ? 'call' : 'return'],
  }));
  const values = Object.entries({ ...variables, ...references }).map(([name, value]) => `${name} = ${value}`);
  const last = stepAt(end, values.length > 0 ? `It fails here, with ${values.join(', ')}` : 'It fails here', depth);
  return { threadFlows: [{ locations: [...steps, last].map((step, at) => ({ ...step, executionOrder: at + 1 })) }] };
}

/** A contract's move also says who made it, and with how much ether. */
function showMove(move: PlainMove): string {
  if (move.text !== undefined) return `${move.player}: ${[move.text, ...(move.before ?? [])].join(' ')}`;
  const { player, kind, method, value, store = {}, sender, ether = '0' } = move;
  const from = sender === undefined || kind !== 'call' ? '' : ` from ${sender}`;
  const paid = ether === '0' ? '' : ` value ${ether}`;
  return `${player}: ${spellMove(kind, method, value, Object.entries(store))}${from}${paid}`;
}
