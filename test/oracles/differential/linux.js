export const oracle = { profile: 'linux' };
