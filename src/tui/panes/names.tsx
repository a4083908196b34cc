import type { ReactElement } from 'react';
import { showTypeAt } from '../../front-end/show.js';
import type { Configuration } from '../../machine/configuration.js';
import { isKnown, nameOf } from '../../machine/knowledge.js';
import { publicMethods } from '../../machine/opponent.js';
import { type Method, typeOfMethod } from '../../machine/value.js';
import { Pane } from '../components/pane.js';
import { dim, line, toned } from '../drawing/text.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';
import { entryOf } from './places.js';
import { methodDetails } from './value-details.js';

export function NamesPane({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Names" layout={layout} />;
}

export function abstractMethods({ build, known }: Configuration): Method[] {
  const own = new Set<Method>(build.publics);
  return [...[...build.interface.values()].filter((method) => !own.has(method)), ...known.abstract];
}

/** The paper's public and abstract names. */
export function namesListing(scene: Scene): PaneListing {
  const { at, before } = scene;
  const publics = publicMethods(at);
  const methods = [...publics, ...abstractMethods(at)];
  const isNew = (method: Method): boolean => !isKnown(method, before.known, before.build);
  const row = (index: number): PaneRow => {
    const method = methods[index] as Method;
    return {
      gutter: index < publics.length ? toned('P', 'public   ') : toned('O', 'abstract '),
      text: line(toned(isNew(method) && 'changed', nameOf(method, at))),
      notes: [dim(showTypeAt(typeOfMethod(method), at))],
      place: method.kind === 'closure' ? entryOf(method, scene.session.program) : undefined,
      details: () => methodDetails(method, scene),
    };
  };
  return { length: methods.length, row, anchor: Math.max(0, methods.findIndex(isNew)) };
}
