/** Pairs that some filesystems take for one name and others for two. */
export const CASE_TWINS: readonly (readonly [string, string])[] = [
  ['a', 'A'],
  ['readme.md', 'README.md'],
  ['\u00e9', '\u00c9'],
  ['\u03c3', '\u03c2'],
  ['\u044f', '\u042f'],
  ['\u00df', 'SS'],
  ['i', '\u0130'],
  ['k', '\u212a'],
  ['\u{10428}', '\u{10400}'],
];

/** Composed (NFC), then decomposed (NFD). */
export const NORMALIZATION_TWINS: readonly (readonly [string, string])[] = [
  'caf\u00e9',
  '\u00c5',
  '\ud55c',
  '\u304c',
].map((name) => [name, name.normalize('NFD')]);

/** Windows takes these for devices. */
export const DEVICE_NAMES: readonly string[] = ['nul', 'NUL.txt', 'CON', 'prn', 'aux.txt', 'COM1', 'lpt9.log'];

/** Windows or FAT refuses or alters these. */
export const RESERVED_NAMES: readonly string[] = [
  'x.',
  'x ',
  'a?',
  'a*b',
  'a<b',
  'a|b',
  'a"b',
  'a\u0001',
  'a\nb',
  'ab:c',
  'a\\b',
];

/** At and just past the usual limit of 255, counted in bytes or in UTF-16 units. */
export const LONG_NAMES: readonly string[] = [
  'n'.repeat(255),
  'n'.repeat(256),
  '\u20ac'.repeat(85),
  '\u20ac'.repeat(86),
  '\u20ac'.repeat(256),
];

/** Legal everywhere, but hard on programs. */
export const UNUSUAL_NAMES: readonly string[] = ['__proto__', 'constructor', '.x', ' x', 'a b', '-', '0', '\u{1f600}'];
