import type { Cause } from '../../why/causes.js';
import type { Inquiry } from '../../why/inquiry.js';

/** The causes that the Why view shows: those of its subject, and under each unfolded one its own. */
export interface CauseTree {
  readonly inquiry: Inquiry;
  /** From top to bottom. */
  readonly rows: readonly CauseRow[];
}

export interface CauseRow {
  readonly cause: Cause;
  readonly depth: number;
}

export function causeTreeOf(inquiry: Inquiry): CauseTree {
  return {
    inquiry,
    rows: inquiry.causes.flatMap((cause) => [{ cause, depth: 0 }, ...rowsBehind({ cause, depth: 0 })]),
  };
}

function rowsBehind({ cause, depth }: CauseRow): CauseRow[] {
  return cause.behind().map((each) => ({ cause: each, depth: depth + 1 }));
}

/** Whether the next row is a cause of this one. */
export function isUnfolded({ rows }: CauseTree, index: number): boolean {
  return (rows[index + 1]?.depth ?? 0) > (rows[index]?.depth ?? 0);
}

export function unfold(tree: CauseTree, index: number): CauseTree {
  const row = tree.rows[index];
  if (!row || isUnfolded(tree, index)) return tree;
  return { ...tree, rows: [...tree.rows.slice(0, index + 1), ...rowsBehind(row), ...tree.rows.slice(index + 1)] };
}
