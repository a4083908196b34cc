import type { Panic } from '../evm/protocol.js';
import type { Cast } from './cast.js';
import type { Script } from './script.js';
import type { Subject } from './subject.js';
import type { Lines } from './text.js';

export interface WatchSetting {
  readonly subject: Subject;
  readonly cast: Cast;
  readonly script: Script;
  readonly spyName: string;
  /** As a Solidity string. */
  readonly message: string;
  /** Whether the call of O's in which the assert fails is inside no other. */
  readonly isOutermost: boolean;
}

/** Makes a test see an assert's panic. Forge overlooks one that any caller swallows, be that O or P. */
export class PanicWatch {
  private readonly spies: Lines;
  private readonly mayCatchCreation: boolean;
  /** Whether the panic may be out of sight once the outermost call is over. */
  private readonly isNoted: boolean;

  constructor(
    private readonly setting: WatchSetting,
    private readonly panic: Panic | undefined,
  ) {
    this.spies = this.placeSpies();
    this.mayCatchCreation = panic?.isInCreation === true && setting.subject.mentions(/\btry\s+new\b/);
    this.isNoted = !setting.isOutermost || this.spies.length > 0 || this.mayCatchCreation;
  }

  /** The statement that looks at why O's call reverted. */
  judge(reason: string): string {
    return this.isNoted ? `watch(${reason});` : `require(!isPanic(${reason}), ${this.setting.message});`;
  }

  /** Adds what it takes to see inside O's call. */
  around(making: Lines): Lines {
    const isOnStipend = this.panic?.innerCall?.isOnStipend;
    const lines = [...this.spies, ...(isOnStipend ? this.setting.script.unmetered(making) : making)];
    if (!this.mayCatchCreation) return lines;
    return ['vm.startStateDiffRecording();', ...lines, 'retryCreations(vm.stopAndReturnStateDiff());'];
  }

  /** The end of the test. */
  verdict(): Lines {
    return this.isNoted ? [`require(noted("panicked") == 0, ${this.setting.message});`] : [];
  }

  /** One before each call of P's own in which the assert fails, and whose revert P could hide. */
  private placeSpies(): Lines {
    const { subject, cast, spyName } = this.setting;
    const { innerCall, libraryCall } = this.panic ?? {};
    const spy = (target: string, selector: string): string =>
      `vm.mockFunction(${target}, address(new ${spyName}(${target})), hex"${selector}");`;
    const lines = innerCall ? [spy(cast.address(innerCall.target), innerCall.selector)] : [];
    if (!libraryCall || !subject.mentions(/\btry\b/)) return lines;
    const library = subject.contract(libraryCall.definition);
    return subject.canImport(library) ? [...lines, spy(`address(${library.name})`, libraryCall.selector)] : lines;
  }
}
