import type { Answer, ContractMove, OpponentCall, PlayerCall, Reading } from '../play/contract-play.js';

/** One of O's calls, with the calls that P makes to O in it. */
export interface Call {
  readonly move: OpponentCall;
  /** Its place among the play's moves. */
  readonly index: number;
  /** What P reads of O's accounts before the first callback. */
  readonly readings: Reading[];
  readonly callbacks: Callback[];
  /** Whether the play ends inside it. */
  readonly isOpen: boolean;
}

/** One of P's calls to an account that has code, with the calls that O makes in it. */
export interface Callback {
  readonly move: PlayerCall;
  readonly calls: Call[];
  /** Left out if the play ends before it. */
  answer?: Answer;
  /** What P reads after the answer, and before the next callback. */
  readonly readings: Reading[];
}

/** O's outermost calls. Before Prague, `isOriginCodeless`. */
export function callTree(moves: readonly ContractMove[], isOriginCodeless: boolean): Call[] {
  return new Nester(moves, isOriginCodeless).calls();
}

/** Parents first, which is the order of the play. */
export function callsIn(calls: readonly Call[]): Call[] {
  return calls.flatMap((call) => [call, ...call.callbacks.flatMap((callback) => callsIn(callback.calls))]);
}

/** In the order of the play. */
export function callbacksIn(calls: readonly Call[]): Callback[] {
  return calls.flatMap(({ callbacks }) => callbacks.flatMap((callback) => [callback, ...callbacksIn(callback.calls)]));
}

/** Whether O does nothing but succeed, with no data. */
export function isIdle({ calls, answer, readings }: Callback): boolean {
  return (
    answer?.kind !== 'revert' && !answer?.data && calls.length + readings.length + (answer?.forced.length ?? 0) === 0
  );
}

class Nester {
  private at = 0;
  private codelessOrigin: bigint | undefined;

  constructor(
    private readonly moves: readonly ContractMove[],
    private readonly isOriginCodeless: boolean,
  ) {}

  calls(): Call[] {
    const calls: Call[] = [];
    for (let move = this.next; move?.player === 'O' && move.kind === 'call'; move = this.next) {
      if (move.transaction && this.isOriginCodeless) this.codelessOrigin = move.transaction.origin;
      const index = this.at++;
      const readings = [...move.readings];
      const callbacks = this.callbacks(readings);
      calls.push({ move, index, readings, callbacks, isOpen: !this.takeAnswer() });
    }
    return calls;
  }

  private get next(): ContractMove | undefined {
    return this.moves[this.at];
  }

  private takeAnswer(): Answer | undefined {
    const move = this.next;
    this.at++;
    return move?.kind === 'call' ? undefined : move;
  }

  /** An account with no code cannot act, so what P reads after paying it has to be arranged at O's move before. */
  private callbacks(firstReadings: Reading[]): Callback[] {
    const callbacks: Callback[] = [];
    let paid: PlayerCall[] = [];
    for (let move = this.next; move?.player === 'P' && move.kind === 'call'; move = this.next) {
      const earlier = callbacks.at(-1)?.readings ?? firstReadings;
      const hasCode = this.hasCode(move.target, earlier);
      this.at++;
      const calls = this.calls();
      const answer = this.takeAnswer();
      const readings = answer?.readings ?? [];
      paid = hasCode ? [] : [...paid, move];
      if (hasCode) callbacks.push({ move, calls, answer, readings: [...readings] });
      else
        earlier.push(
          { kind: 'code', address: move.target, value: 0n },
          ...readings.map((reading) => before(paid, reading)),
        );
    }
    return callbacks;
  }

  private hasCode(account: bigint, readings: readonly Reading[]): boolean {
    if (account === 0n || account === this.codelessOrigin) return false;
    return !readings.some(({ kind, address, value }) => kind === 'code' && address === account && value === 0n);
  }
}

function before(payments: readonly PlayerCall[], reading: Reading): Reading {
  if (reading.kind === 'code') return reading;
  const received = payments.reduce((sum, { target, ether }) => (target === reading.address ? sum + ether : sum), 0n);
  return { ...reading, value: reading.value > received ? reading.value - received : 0n };
}
