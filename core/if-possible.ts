// For files that another process may have removed, or may own.

/** Nothing if the system refuses. Any other error is passed on. */
export function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === undefined) throw error;
    return undefined;
  }
}
