/** The states of the word that Z3's thread shares with the thread that waits for it. */
export const Signal = { loading: 0, idle: 1, busy: 2, dead: 3, unloadable: 4 } as const;
