import type { Bytecode } from '../project/compilation.js';
import { placeOf } from '../project/place.js';
import type { Binaries } from './binaries.js';
import { wordOf } from './words.js';

/** What a failed `assert` reverts with. Anybody else can revert with it too. */
const assertPanic = `4e487b71${wordOf(1n)}`;

/**
 * Knows one `assert` by the program counter. Its code jumps to a routine of the compiler's, which all asserts share,
 * and that reverts. So it has failed if a call reverts with the panic, and the last of the user's code to jump was it.
 */
export class AssertWatch {
  private readonly places = new Map<Bytecode, Map<number, string>>();

  constructor(
    private readonly src: string,
    private readonly binaries: Binaries,
  ) {}

  /** The `src` of the user's code at this program counter. Undefined in the compiler's routines. */
  placeOf(code: Bytecode, counter: number): string | undefined {
    const places = this.places.get(code) ?? this.userPlacesIn(code);
    this.places.set(code, places);
    return places.get(counter);
  }

  isFailure(lastPlace: string | undefined, revertData: string): boolean {
    return lastPlace === this.src && revertData === assertPanic;
  }

  private userPlacesIn(code: Bytecode): Map<number, string> {
    const { sourceIds, contracts, constants } = this.binaries;
    // Through the IR, the compiler's routines are put down to the contract as a whole, or to the last constant before them.
    const isUsers = (src: string): boolean => {
      const { id, start } = placeOf({ src });
      const isInConstant = constants.some((each) => each.id === id && each.start <= start && start < each.end);
      return sourceIds.includes(id) && !isInConstant && !contracts.some((contract) => contract.src === src);
    };
    return new Map([...placesIn(code)].filter(([, src]) => isUsers(src)));
  }
}

const push0 = 0x5f;
const push32 = 0x7f;

/** A source map has an entry for each instruction, in which an empty field repeats the one before. */
function placesIn({ object, sourceMap }: Bytecode): Map<number, string> {
  const places = new Map<number, string>();
  let fields = ['', '', ''];
  let counter = 0;
  for (const entry of sourceMap.split(';')) {
    const given = entry.split(':');
    fields = fields.map((earlier, index) => given[index] || earlier);
    places.set(counter, fields.join(':'));
    const opcode = Number.parseInt(object.slice(2 * counter, 2 * counter + 2), 16);
    counter += opcode > push0 && opcode <= push32 ? 1 + opcode - push0 : 1;
  }
  return places;
}
