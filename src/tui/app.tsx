import { Box } from 'ink';
import { type ReactElement, useSyncExternalStore } from 'react';
import type { Controller } from './controller.js';
import { Lines, Pane } from './drawing/pane.js';
import { useKeys } from './terminal/use-keys.js';
import { useSize } from './terminal/use-size.js';

/** The debugger's screen. */
export function App({ controller }: { readonly controller: Controller }): ReactElement {
  useSyncExternalStore(controller.subscribe, () => controller.version);
  useKeys(controller.press, controller.paste);
  const size = useSize();
  controller.size = size;
  const { above, columns, below } = controller.screen;
  const { theme } = controller.host;
  return (
    <Box flexDirection="column" width={size.width}>
      <Lines lines={above} width={size.width} theme={theme} />
      <Box>
        {columns.map((panes) => (
          <Box key={panes[0]?.surface} flexDirection="column" flexShrink={0}>
            {panes.map((pane) => (
              <Pane key={pane.surface} {...pane} />
            ))}
          </Box>
        ))}
      </Box>
      <Lines lines={below} width={size.width} theme={theme} />
    </Box>
  );
}
