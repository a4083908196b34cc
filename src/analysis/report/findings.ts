import type { Bounds } from '../../core/bounds.js';
import { unbounded } from '../../core/bounds.js';
import { toArray } from '../../core/chain.js';
import { type Diagnostic, plainDiagnostic, showPlace, warning } from '../../core/diagnostic.js';
import type { Program } from '../../core/program.js';
import { excerpt, type Position, positionOf } from '../../core/source.js';
import { isUnsupported, type Term } from '../../core/term.js';
import { showMove } from '../../front-end/show.js';
import { spellingOf } from '../../front-end/spelling.js';
import { copiesOf, mergeFindings, withoutCopies } from './copies.js';
import { counterexampleOf, type Witness } from './counterexample.js';
import type { Cut } from './cuts.js';
import type { AssertionReport, Report, Verdict } from './report.js';
import { assertionsAt, type Selection } from './selection.js';
import { isOnlyInViews, stuckBefore, unsupportedBefore } from './stuck.js';
import { subjectOf } from './subject.js';

/** What is known of one assertion, or of one term that might get stuck. */
export interface Finding {
  readonly verdict: Verdict;
  readonly witness?: Witness;
  readonly shortest?: boolean;
  /** A failure past the bounds. */
  readonly beyond?: Witness;
  readonly reached?: boolean;
  readonly cutAt?: readonly Cut[];
  readonly atAllBounds?: true;
  readonly stuckAt?: readonly Position[];
  readonly invariant?: readonly string[];
  readonly reason?: string;
  readonly holdsWithin?: Bounds;
}

const undecided: Finding = { verdict: 'unknown', reason: 'it has not been decided in every place where it runs' };

/** What is known of the assertion and of its copies, together. */
export function assertionReport(
  program: Program,
  term: Term,
  findingOn: (copy: Term) => Finding | undefined,
  bounds: Bounds,
): AssertionReport {
  const { origins } = program;
  const copies = copiesOf(program, term).map((copy): Finding => findingOn(copy) ?? undecided);
  const { verdict, witness, shortest, beyond, ...details } = mergeFindings(copies);
  const counterexample = witness && counterexampleOf(witness, shortest ?? false, bounds);
  return {
    ...origins.position(term),
    text: excerpt(origins.span(term)),
    message: origins.of(term).message,
    verdict,
    counterexample,
    ...details,
    beyond: beyond && counterexampleOf(beyond, false, unbounded),
  };
}

export interface Findings {
  readonly assertions: ReadonlyMap<Term, Finding>;
  /** One path for each term at which some path gets stuck. */
  readonly stuck: readonly Witness[];
  /** The terms at which no path was seen to get stuck, though that was not ruled out. */
  readonly mayGetStuck?: readonly Term[];
  readonly notes?: readonly Diagnostic[];
  readonly cuts?: number;
  /** The place of the assertions to report, if not all are wanted. */
  readonly only?: Selection;
}

/** `bounds` are those of the search, and `safe` is the file's verdict when nothing is wrong. */
export function reportOf(program: Program, findings: Findings, bounds: Bounds, safe: 'holds' | 'proved'): Report {
  const { source } = program.library;
  const stuckTerms = findings.stuck.flatMap(({ run: { outcome } }) => (outcome.kind === 'stuck' ? outcome.term : []));
  const unsupported = [...stuckTerms, ...(findings.mayGetStuck ?? [])].filter(isUnsupported);
  const unsupportedFor = unsupportedBefore(program, unsupported);
  const obstaclesTo = stuckBefore(
    program,
    stuckTerms.filter((term) => !isUnsupported(term)),
  );
  const findingOn = (term: Term): Finding => {
    const finding = findings.assertions.get(term) ?? { verdict: 'unknown' };
    const construct = unsupportedFor(term);
    // A path that leaves the scope might have failed sooner.
    if (construct && finding.verdict === 'fails') return { ...finding, shortest: false };
    if (construct)
      return {
        verdict: 'unknown',
        reason: outOfScope(construct, stuckTerms.includes(construct), program),
        beyond: finding.beyond,
      };
    const earlier = finding.verdict === safe ? obstaclesTo(term) : [];
    return earlier.length > 0
      ? { ...finding, stuckAt: earlier.map((each) => program.origins.position(each)) }
      : finding;
  };
  const assertions = withoutCopies(program, assertionsAt(program, findings.only)).map((term) =>
    assertionReport(program, term, findingOn, bounds),
  );
  const some = (wanted: Verdict): boolean => assertions.some(({ verdict }) => verdict === wanted);
  const nothing = warning(
    'no-assertions',
    { source, start: 0, end: 0 },
    'There is nothing to check: the file has no assertion.',
  );
  // With no assertion to be `unknown` in its place, the file is. A view changes nothing, so it cannot matter there.
  const obstacles = assertions.length === 0 ? unsupported.filter((term) => !isOnlyInViews(program, term)) : [];
  const isStuck = obstacles.length > 0 || stuckTerms.some((term) => !isUnsupported(term));
  const diagnostics = [
    ...findings.stuck.flatMap(stuckDiagnostic),
    ...obstacles.filter((term) => !stuckTerms.includes(term)).map((term) => mayGetStuckWarning(term, program)),
    ...(findings.notes ?? []),
    ...(assertions.length === 0 && !findings.only ? [nothing] : []),
  ];
  return {
    ...subjectOf(program.files),
    bounds: safe === 'holds' ? bounds : null,
    verdict: some('fails') ? 'fails' : some('unknown') || isStuck ? 'unknown' : safe,
    diagnostics: diagnostics.map(plainDiagnostic),
    assertions,
    cuts: findings.cuts,
    spelling: spellingOf(program),
  };
}

function outOfScope(construct: Term, isMet: boolean, { origins, library }: Program): string {
  const site = origins.site(construct);
  const place = site.source === library.source ? `line ${positionOf(site).line}` : showPlace(site);
  return `a path ${isMet ? 'meets' : 'may meet'} ${nameOf(construct)} at ${place}, which is out of scope`;
}

function nameOf(construct: Term): string | undefined {
  return construct.kind === 'unary' ? construct.foreign?.name : undefined;
}

export function mayGetStuckWarning(term: Term, { origins }: Program): Diagnostic {
  const cause = isUnsupported(term) ? `: ${nameOf(term)} is out of scope` : ' on a value of the wrong kind';
  const message = `A path may get stuck here${cause}. No such path was found, but none was ruled out.`;
  return warning('may-get-stuck', origins.site(term), message);
}

function stuckDiagnostic({ run: { outcome, configuration } }: Witness): Diagnostic[] {
  if (outcome.kind !== 'stuck') return [];
  const moves = toArray(configuration.trace).map((move) => showMove(move, configuration));
  const play = moves.length > 8 ? ['...', ...moves.slice(-8)] : moves;
  const message = `A path gets stuck here: ${outcome.message}. Nothing after this point was checked on it. Moves: ${play.join(', ')}.`;
  return [warning('stuck', configuration.build.program.origins.site(outcome.term), message)];
}
