import { Text } from 'ink';
import { memo, type ReactElement } from 'react';
import { clip, isSameLine, type StyledLine } from '../drawing/text.js';
import { spell, styledRuns } from '../drawing/theme.js';
import { useTheme } from './theme-context.js';

interface TextLineProps {
  readonly text: StyledLine;
  readonly width: number;
}

/** One row of the screen, whatever the text's length. Most rows outlast a key, and those are not rendered again. */
export const TextLine = memo(
  function TextLine({ text, width }: TextLineProps): ReactElement {
    const theme = useTheme();
    const runs = styledRuns(clip(spell(text, theme), width), theme);
    // An empty <Text> would take no row.
    if (runs.length === 0) return <Text> </Text>;
    return (
      <Text wrap="truncate">
        {runs.map((run, at) =>
          run.style ? (
            <Text key={at} {...run.style}>
              {run.text}
            </Text>
          ) : (
            run.text
          ),
        )}
      </Text>
    );
  },
  (before, after) => before.width === after.width && isSameLine(before.text, after.text),
);

interface TextLinesProps {
  readonly lines: readonly StyledLine[];
  readonly width: number;
}

export function TextLines({ lines, width }: TextLinesProps): ReactElement[] {
  return lines.map((text, at) => <TextLine key={at} text={text} width={width} />);
}
