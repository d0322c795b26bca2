import { currentHost } from '../host/current-host.js';
import { type Host, isRealDisk } from '../host/host.js';
import { builtInFeatureName, isSameFeature, splitNames, unknownFeatureMessage } from './feature-names.js';
import { customFeatureNames, type Feature } from './feature.js';
import { type FeatureName, features } from './features.js';
import { MissingDependency, MissingFeature, type Skip } from './skips.js';

export const REQUIRED_FEATURE_CODE = 'ERR_EVERYFS_REQUIRED';

const failure = (message: string, options?: ErrorOptions): Error =>
  Object.assign(new Error(message, options), { code: REQUIRED_FEATURE_CODE });

/** The names in EVERYFS_REQUIRE. A misspelt one is an error, or CI would go on skipping what it meant to demand. */
function demandedNames(): string[] {
  return splitNames(process.env.EVERYFS_REQUIRE ?? '').map((name) => {
    if (/^(module|executable|custom):./.test(name)) return name.replace(/^custom:/, '');
    if (builtInFeatureName(name) || [...customFeatureNames].some((own) => isSameFeature(own, name))) return name;
    const message = unknownFeatureMessage(name, customFeatureNames);
    throw failure(
      `EVERYFS_REQUIRE: ${message} If it is your own and this file does not define it, write custom:${name}`,
    );
  });
}

const judged = new WeakSet<Skip>();

/**
 * The failure that EVERYFS_REQUIRE makes of a skip on this host, if it does. The first caller decides: `requires` knows
 * which host it asked, and a runner, which sees the skips that tests throw themselves, knows only the test's.
 */
export function failureFor(skip: Skip, host: Host): Error | undefined {
  if (judged.has(skip)) return undefined;
  judged.add(skip);
  const { feature } = skip;
  // A dependency is missing from the machine, so it is demanded whichever host the test has.
  if (feature === undefined || (skip.name === 'MissingFeature' && !isRealDisk(host))) return undefined;
  if (!demandedNames().some((name) => isSameFeature(name, feature))) return undefined;
  return failure(`EVERYFS_REQUIRE forbids skipping this test, which ${skip.message}`, { cause: skip });
}

function resolveFeature(feature: Feature | string): Feature {
  if (typeof feature === 'string') {
    const name = builtInFeatureName(feature);
    if (!name) throw new TypeError(unknownFeatureMessage(feature));
    return features[name];
  }
  if (typeof feature?.check === 'function' && typeof feature.available === 'function') return feature;
  throw new TypeError(`requires needs a feature, such as features.symlinks, but got ${String(feature)}`);
}

/**
 * Skips the test unless the host has the feature: it throws a `MissingFeature` or a `MissingDependency`. For the
 * features named in `EVERYFS_REQUIRE`, a real disk that lacks one fails the test instead.
 *
 * @example
 * requires(features.hardlinks);
 * requires(executableAvailable('git'));
 */
export function requires(feature: Feature | FeatureName, host: Host = currentHost()): void {
  const wanted = resolveFeature(feature);
  demandedNames(); // A misspelt name shows on every machine, not only on one that lacks something.
  const { available, evidence } = wanted.check(host);
  if (available) return;
  const details = { evidence, remedy: wanted.remedy(host) };
  const skip = new (wanted.dependency ? MissingDependency : MissingFeature)(wanted.name, details);
  throw failureFor(skip, host) ?? skip;
}
