// How much work each part of an analysis may do. Work is counted and never timed, so that an analysis takes the same
// course on every machine. A unit is about one small configuration of a search.

/** Each round of a schedule has this much more work to spend than the round before. */
export const growth = 4;

/** What a search is charged for. */
export const costs = { stepsPerUnit: 64, query: 12, nonLinearQuery: 100 };

/** For each game of a bounded search, in one round. */
export const searchBudgets = {
  first: 500,
  /** Up to this, a heavy program's real games come before its abstract ones. */
  mostBeforeAbstraction: 2000,
  /** Past this, nothing but a verdict is looked for: no shorter counterexample, and no note on what is reached. */
  mostForDetails: 128_000,
  /** The same for a wide slice, where that much would take long and seldom be enough. */
  mostForWideDetails: 8000,
  /** A partial slice is only a quick way to a counterexample. */
  mostForPartial: 8000,
};

/** A heavy program gets nowhere on the first budgets, so those grow with its weight. The later ones bound the time. */
export function weighted(budget: number, weight: number): number {
  return budget * Math.max(1, weight / Math.sqrt(budget / searchBudgets.first));
}

/** For the abstract games of one target. */
export const abstractionBudgets = {
  /** In each round it gets this much, and shares with the others so many times the round's budget. */
  least: 1500,
  share: 2,
  /** The first budget at which the targets of a narrow slice get any. Most are decided on less. */
  fromForNarrow: 2000,
  /** To try O's moves of one play again. */
  script: 4000,
  /** The most calls that are tried before the last one of such a play. */
  setUpCalls: 3,
};

export const checkBudgets = {
  /** The search's budget at which a proof is tried with each effort, so that the two take about equal time. */
  proofs: [8000, 8000, 512_000, 2_048_000],
  /** Most assertions are decided on less than this, and never pay for a search at smaller bounds. */
  smallerBounds: 32_000,
  /** For a path that gets stuck, once the file fails anyway. */
  note: 32_000,
  /** For one that meets something out of scope, where that can change no verdict. */
  harmless: 500,
};

/** For the look beyond the bounds. */
export const beyondBudgets = {
  /** The rounds at twice the k, and at a far larger one. */
  near: [1000, 14_000],
  far: [500],
  /** The slices of a round share this much work, where their budgets would come to more. */
  mostInRound: 100_000,
  /** Enough for the easy questions of a search this small, and for one that Z3 gives up on. */
  queries: 780,
};

/** In the first round of `prove`. `depth` and `loops` are the bounds of its search. */
export const proveBudgets = {
  rounds: 4,
  search: 1000,
  depth: 5,
  loops: 3,
  queries: 120,
  guided: 4000,
  smallerBounds: 125,
  /** Past this many, the guided search already has a turn in the first round. */
  manyClauses: 150,
};

/** Where encoding a library costs more than `from`, `prove` first searches at small bounds, with this `budget`. */
export const beforeCostlyProof = { from: 100, budget: 8000 };

/** For the search that tells whether a proved assertion is reached. */
export const reachabilityBudgets = { search: 500, depth: 8, queries: 60 };
