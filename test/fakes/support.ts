/** The code that an action fails with, or 'ok'. */
export function outcome(action) {
  try {
    action();
    return 'ok';
  } catch (error) {
    if (typeof error.code !== 'string') throw error;
    return error.code;
  }
}

/** A clock that moves only when told to. */
export function manualClock(start = Date.UTC(2030, 0, 1)) {
  let now = start;
  return Object.assign(() => now, { advance: (ms) => (now += ms) });
}
