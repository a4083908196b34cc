import type { Bounds } from '../../core/bounds.js';
import { defaultLoops } from '../../core/bounds.js';
import { Origins } from '../../core/origins.js';
import type { Program, ProgramFiles } from '../../core/program.js';
import type { Source } from '../../core/source.js';
import type { Declaration, NodeId } from '../../core/term.js';
import { exposedBy, isInvariant } from '../interface.js';
import type { ContractModel, Project } from '../model.js';
import { proofWording } from '../proof-wording.js';
import { slotGivenBy } from './assembly/block.js';
import { listUncalledAsserts } from './assertions.js';
import type { ForkNote, Global } from './code.js';
import { Emitter } from './emit.js';
import { addConstructor, addFunction, addInvariant } from './entries.js';
import { lowerExpression } from './expression.js';
import { lengthsToldApart } from './lengths.js';
import type { Feature, Lowerers } from './lowering.js';
import { Lowering } from './lowering.js';
import { keepsMutability } from './mutability.js';
import { dropNeedlessChecks } from './return-data.js';
import { lowerStatement } from './statements.js';

/** With what the debugger needs to lower the user's expressions, and to word a branch. */
export interface LoweredContract extends ContractModel {
  readonly lowering: Lowering;
  readonly declarations: Map<Global, Declaration>;
  readonly forks: ReadonlyMap<NodeId, ForkNote>;
}

const lowerers: Lowerers = { evaluate: lowerExpression, execute: lowerStatement, slotGivenBy };

const bounds: Bounds = { k: 3, l: 3, loops: defaultLoops };

/**
 * What one function needs decides how the others are lowered: once any reads `msg.value`, every call passes it on. So
 * the contract is lowered again until a pass meets no feature that the ones before it had not.
 */
export function lowerContract(project: Project, files: ProgramFiles): [Program, LoweredContract] {
  const known = new Set<Feature>();
  for (;;) {
    const lowering = onePass(project, known);
    const before = known.size;
    for (const feature of lowering.used) known.add(feature);
    if (known.size === before) return programOf(lowering, files);
  }
}

function onePass(project: Project, known: ReadonlySet<Feature>): Lowering {
  const lowering = new Lowering(project, known, lowerers);
  for (const unit of lowering.units()) {
    if (unit.kind === 0) addConstructor(lowering, unit);
    for (const exposed of exposedBy(project, unit.contract)) {
      const { definition } = exposed;
      const isChecked = unit.kind === 0 && isInvariant(exposed) && definition.nodeType === 'FunctionDefinition';
      if (isChecked) addInvariant(lowering, definition);
      if (!isChecked || !keepsMutability(lowering, definition)) addFunction(lowering, unit, exposed);
    }
  }
  for (const { definition, text } of project.added.invariants) addInvariant(lowering, definition, text);
  lowering.buildMethods();
  listUncalledAsserts(lowering);
  lowering.buildMethods();
  for (const global of lowering.has('return data') ? lowering.globals : [])
    if (global.kind === 'method' && global.lambda) dropNeedlessChecks(global.lambda);
  return lowering;
}

function programOf(lowering: Lowering, files: ProgramFiles): [Program, LoweredContract] {
  const { project, contracts, entries, callees, cells, asserts } = lowering;
  const origins = new Origins();
  const emitter = new Emitter(origins);
  const declarations = emitter.module(lowering.globals);
  const wording = proofWording(lowering.has('calls O'), contracts, declarations);
  const library = {
    source: project.spans.sources[0] as Source,
    declarations,
    wording,
    weight: 8,
    lengths: lengthsToldApart(project),
  };
  const hasStipend = lowering.has('stipend');
  const model = { ...project, contracts, entries, callees, cells, asserts, hasStipend, holdings: emitter.holdings };
  return [
    { files, library, links: new Map(), bounds, origins },
    { ...model, lowering, declarations: emitter.declarations, forks: emitter.forks },
  ];
}
