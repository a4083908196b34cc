import { Box } from 'ink';
import { type ReactElement, useLayoutEffect, useSyncExternalStore } from 'react';
import { Footer } from './bars/footer.js';
import { Header } from './bars/header.js';
import { StatusBar } from './bars/status.js';
import { Window } from './components/window.js';
import type { Controller } from './input/controller.js';
import type { PlacedSurface } from './screen.js';
import type { ScreenStore } from './store.js';
import { surfaces } from './surfaces.js';
import { useKeys } from './terminal/use-keys.js';
import { useSize } from './terminal/use-size.js';

interface AppProps {
  readonly store: ScreenStore;
  readonly controller: Controller;
}

/** The debugger's screen. */
export function App({ store, controller }: AppProps): ReactElement {
  const { scene, columns, status } = useSyncExternalStore(store.subscribe, store.getScreen);
  const size = useSize();
  useLayoutEffect(() => store.resize(size), [store, size]);
  useKeys(controller.press, controller.paste, controller.point);
  const { width } = scene.view.size;
  return (
    <Window size={scene.view.size} theme={scene.theme}>
      <Header scene={scene} width={width} />
      <Box>
        {columns.map((boxes) => (
          <Column key={boxes[0]?.id} boxes={boxes} />
        ))}
      </Box>
      <StatusBar lines={status.lines} width={width} />
      <Footer scene={scene} width={width} />
    </Window>
  );
}

interface ColumnProps {
  readonly boxes: readonly PlacedSurface[];
}

function Column({ boxes }: ColumnProps): ReactElement {
  return (
    <Box flexDirection="column" flexShrink={0}>
      {boxes.map(({ surface, scene, layout }) => {
        const { Component } = surfaces[surface];
        return <Component key={surface} scene={scene} layout={layout} />;
      })}
    </Box>
  );
}
