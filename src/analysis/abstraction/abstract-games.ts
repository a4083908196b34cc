import type { Lambda, Term } from '../../core/term.js';
import type { SliceGame } from '../bounded/breadth-first.js';
import type { SearchSetting } from '../bounded/slice-refinement.js';
import type { Code } from '../flow/graph.js';
import type { Slice } from '../flow/slice.js';
import { Blur, exactOn, type Precisions } from './blur.js';
import { Globals, type PlainGlobal } from './globals.js';
import { Induction } from './induction.js';
import { LockBehaviour } from './lock-behaviour.js';
import type { Script } from './script.js';
import { stepBlurred } from './spell-out.js';
import { StandIns } from './stand-ins.js';

export interface AbstractGame extends SliceGame {
  readonly precisions: Precisions;
  /** The globals of its slice that it does not follow exactly. */
  readonly inexact: readonly PlainGlobal[];
}

/** The methods that write some locks or call back. Only a public one can have a stand-in. */
interface Bystanders {
  readonly behaviour: LockBehaviour;
  readonly hidden: readonly Code[];
}

/** Makes the abstract games of one search. They share what is found out about the locks. */
export class AbstractGames {
  readonly globals: Globals;
  private readonly bystanders = new Map<string, Bystanders>();

  constructor(private readonly setting: SearchSetting) {
    this.globals = Globals.of(setting.summary.flow, setting.start.configuration.build.program);
  }

  /** A game that has every real play of these entries, in no more moves. It also follows the locks that they read, but for counters. */
  complete(seeds: readonly Code[], least: Precisions): AbstractGame {
    const lacksWriters = (global: PlainGlobal): boolean => global.isLock || !least.has(global);
    const near = this.sliceOf(seeds, lacksWriters);
    const flags = this.globals.plainAmong(near.addresses).filter(({ isFlag, isLock }) => isFlag && isLock);
    const precisions = exactOn(least, flags);
    const locks = [...precisions.keys()].filter(({ isLock }) => isLock).sort((a, b) => a.address - b.address);
    const { behaviour, hidden } = this.bystandersOf(locks);
    const slice = hidden.length > 0 ? this.sliceOf([...seeds, ...hidden], lacksWriters) : near;
    const standIns = new StandIns(behaviour, slice, this.setting.bounds);
    return { ...this.blurred(slice, precisions), extraMoves: (from, meter) => standIns.movesFrom(from, meter) };
  }

  /** The slice in which O can play a script. No method is there for what it writes to a plain global. */
  sliceFor(script: Script, seeds: readonly Code[]): Slice {
    const called = script.flatMap(({ called }) => (called && this.codeOf(called)) ?? []);
    return this.sliceOf([...seeds, ...called], () => true);
  }

  /** With the methods that write what the script reads, those that write what they read, and so on for so many calls. */
  sliceToSetUp(script: Script, seeds: readonly Code[], calls: number): Slice {
    let slice = this.sliceFor(script, seeds);
    for (let call = 0; call < calls; call++) {
      const read = this.globals.plainAmong(slice.addresses).filter(({ isLock }) => !isLock);
      slice = this.sliceOf([...slice.entries, ...read.flatMap(({ writers }) => [...writers])], () => true);
    }
    return slice;
  }

  /** The same game, but for forgetting all except its flags and locks whenever no call is open. */
  forgetful(game: AbstractGame, target: Term): AbstractGame {
    const all = this.globals.plainAmong(game.slice.addresses);
    const forgotten = all.filter((global) => game.precisions.has(global) && !global.isFlag && !global.isLock);
    const induction = new Induction(forgotten, target, this.setting.bounds);
    const inexact = [...game.inexact, ...forgotten];
    return { ...game, inexact, restarts: (from, meter) => induction.restartsFrom(from, meter) };
  }

  codeOf(lambda: Lambda): Code | undefined {
    return this.setting.summary.flow.codes.get(lambda);
  }

  real(slice: Slice): SliceGame {
    const { summary, bounds } = this.setting;
    return { slice, publics: summary.publicsOf(slice), bounds, ignoresL: !Number.isFinite(bounds.l), phantoms: [] };
  }

  blurred(slice: Slice, precisions: Precisions): AbstractGame {
    const blur = new Blur(this.globals.plainAmong(slice.addresses), precisions, this.setting.start.configuration);
    const onYield: SliceGame['onYield'] = (at, before) => blur.apply(at, before);
    return { ...this.real(slice), step: stepBlurred, onYield, precisions, inexact: blur.inexact };
  }

  private sliceOf(seeds: readonly Code[], lacksWriters: (global: PlainGlobal) => boolean): Slice {
    const { summary } = this.setting;
    return summary.sliceWithout(seeds, (place) => {
      const global = this.globals.plain.get(summary.flow.addresses.get(place) ?? -1);
      return global !== undefined && lacksWriters(global);
    });
  }

  /** With no bound on l, a callback gives O nothing. */
  private bystandersOf(locks: readonly PlainGlobal[]): Bystanders {
    const key = locks.map(({ address }) => address).join();
    const known = this.bystanders.get(key);
    if (known) return known;
    const { summary, start, bounds } = this.setting;
    const providers = Number.isFinite(bounds.l) ? summary.providers.map(({ code }) => code) : [];
    const entries = new Set([...locks.flatMap(({ writers }) => [...writers]), ...providers]);
    const behaviour = new LockBehaviour(
      summary.publicsOf({ entries }),
      locks,
      this.globals,
      start.configuration,
      bounds,
    );
    const bystanders = { behaviour, hidden: [...entries].filter(({ isPublic }) => !isPublic) };
    this.bystanders.set(key, bystanders);
    return bystanders;
  }
}
