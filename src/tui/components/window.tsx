import { Box } from 'ink';
import type { ReactElement, ReactNode } from 'react';
import { line } from '../drawing/text.js';
import type { Theme } from '../drawing/theme.js';
import { isTooSmall } from '../layout.js';
import type { Size } from '../terminal/use-size.js';
import { TextLine } from './text-line.js';
import { ThemeContext } from './theme-context.js';

interface WindowProps {
  readonly size: Size;
  readonly theme: Theme;
  readonly children: ReactNode;
}

/** The whole terminal, with its children one under another. */
export function Window({ size, theme, children }: WindowProps): ReactElement {
  return (
    <ThemeContext value={theme}>
      <Box flexDirection="column" width={size.width}>
        {isTooSmall(size) ? <TextLine text={line('Window too small')} width={size.width} /> : children}
      </Box>
    </ThemeContext>
  );
}
