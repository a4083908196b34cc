/** The states of the word that Z3's thread shares with the thread that waits for it. */
export const Signal = { waiting: 0, answered: 1, dead: 2 } as const;
