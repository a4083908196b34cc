export type EnvironmentVariables = Readonly<Record<string, string | undefined>>;

/** Whether the user asks for colour or for none. Undefined if neither. As in Node, FORCE_COLOR outranks NO_COLOR. */
export function colourWish({ FORCE_COLOR, NO_COLOR }: EnvironmentVariables): boolean | undefined {
  if (FORCE_COLOR) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return NO_COLOR ? false : undefined;
}
