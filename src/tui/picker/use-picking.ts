import { useCallback, useEffect, useRef, useState } from 'react';
import { unreachable } from '../../core/unreachable.js';
import { languageOf } from '../../languages.js';
import { clamp } from '../drawing/listing.js';
import type { Host } from '../host.js';
import { type BindingId, bindingFor } from '../keymap.js';
import type { Key, Mouse } from '../terminal/events.js';
import { wheelRows } from '../terminal/events.js';
import { useKeys } from '../terminal/use-keys.js';
import type { OfferedFile } from './offers.js';

export interface PickerProps {
  readonly offers: readonly OfferedFile[];
  readonly host: Host;
  /** Gives the reason if the file cannot be opened. */
  readonly open: (path: string, contract?: string) => string | undefined;
}

interface PickerState {
  readonly cursor: number;
  /** The first row in sight. */
  readonly top: number;
  readonly refusal?: string;
  /** A file that takes a while to open. It is opened once a frame has said so. */
  readonly opening?: OfferedFile;
}

type PickerAction =
  | { readonly kind: 'select'; readonly cursor: number; readonly refusal: string | undefined }
  | { readonly kind: 'opening'; readonly cursor: number; readonly opening: OfferedFile }
  | { readonly kind: 'scroll'; readonly top: number };

function reducePicker(state: PickerState, action: PickerAction): PickerState {
  switch (action.kind) {
    case 'select':
      return { ...state, cursor: action.cursor, refusal: action.refusal, opening: undefined };
    case 'opening':
      return { ...state, cursor: action.cursor, refusal: undefined, opening: action.opening };
    case 'scroll':
      return action.top === state.top ? state : { ...state, top: action.top };
    default:
      return unreachable(action);
  }
}

/** The picker's state, which this keeps up with the keys and the mouse. A click on the selected file opens it. */
export function usePicking(
  { offers, host, open }: PickerProps,
  rowAt: (mouse: Mouse) => number | undefined,
): [PickerState, (action: PickerAction) => void] {
  const [state, setState] = useState<PickerState>({ cursor: 0, top: 0 });
  // Fast keys come before the next render, so they must not read their state from one.
  const latest = useRef(state);
  const dispatch = useCallback((action: PickerAction): void => {
    latest.current = reducePicker(latest.current, action);
    setState(latest.current);
  }, []);
  const select = (wanted: number, opens: boolean): void => {
    if (latest.current.opening) return;
    const chosen = opens ? offers[wanted] : undefined;
    const cursor = clamp(wanted, 0, offers.length - 1);
    if (chosen && languageOf(chosen.path)?.hasContracts) dispatch({ kind: 'opening', cursor, opening: chosen });
    else dispatch({ kind: 'select', cursor, refusal: chosen && open(chosen.path) });
  };
  const { cursor, opening } = state;
  useEffect(() => {
    if (!opening) return;
    const timer = setTimeout(() => dispatch({ kind: 'select', cursor, refusal: open(opening.path, opening.contract) }));
    return () => clearTimeout(timer);
  }, [cursor, opening, open, dispatch]);
  const point = (mouse: Mouse): void => {
    const { cursor } = latest.current;
    const row = mouse.button === 'left' ? rowAt(mouse) : cursor + Math.sign(wheelRows(mouse));
    if (host.mouse.isOn && row !== undefined) select(row, mouse.button === 'left' && row === cursor);
  };
  const press = (key: Key): void => {
    const id = bindingFor(key);
    if (id === 'quit' || id === 'interrupt' || id === 'escape') host.quit();
    if (id === 'suspend') host.suspend();
    const wanted = id === 'numbered' ? Number(key) - 1 : latest.current.cursor + distanceOf(id, key);
    select(wanted, id === 'enter' || id === 'numbered');
  };
  useKeys(press, undefined, point);
  return [state, dispatch];
}

function distanceOf(id: BindingId | undefined, key: Key): number {
  if (id === 'up') return -1;
  if (id === 'down') return 1;
  if (id === 'page') return key === 'pageup' ? -10 : 10;
  if (id === 'edge') return key === 'home' ? -Infinity : Infinity;
  return 0;
}
