/**
 * Functions by the names that node:fs gives them. Each set is one object literal, which is the cheapest way to make
 * a hundred named functions for every new host.
 */
export type Api = Record<string, ((...args: unknown[]) => unknown) | undefined>;

/** Hangs a second form on a function, such as `realpath.native`. */
export function attach(call: Api[string], key: string | symbol, variant: Api[string]): void {
  (call as unknown as Record<string | symbol, unknown>)[key] = variant;
}
