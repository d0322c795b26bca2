import { nearestName } from '../support/suggest.js';
import { type FeatureName, features } from './features.js';

const fold = (name: string): string => name.toLowerCase().replaceAll(/[-_]/g, '');

/** Whether two spellings name one feature, as `case-insensitive` and `caseInsensitive` do. */
export function isSameFeature(a: string, b: string): boolean {
  return fold(a) === fold(b);
}

const builtInNames = (): FeatureName[] => Object.keys(features) as FeatureName[];

export function builtInFeatureName(text: string): FeatureName | undefined {
  return builtInNames().find((name) => isSameFeature(name, text));
}

export function unknownFeatureMessage(text: string, otherNames: Iterable<string> = []): string {
  const nearest = nearestName(text, [...builtInNames(), ...otherNames]);
  return `Unknown feature ${JSON.stringify(text)}. Did you mean ${nearest}?`;
}

/** The names in a list such as `symlinks, hardlinks`. */
export function splitNames(list: string): string[] {
  return list.split(/[\s,]+/).filter(Boolean);
}
