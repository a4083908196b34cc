import { createContext, useContext } from 'react';
import { type Theme, themeFor } from '../drawing/theme.js';

export const ThemeContext = createContext<Theme>(themeFor({}));

export function useTheme(): Theme {
  return useContext(ThemeContext);
}
