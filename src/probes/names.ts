import { isRealDisk } from '../host/host.js';
import { loadPosix } from '../win32/posix.js';
import { type Finding, type Measurement, no, refusalOf, yes } from './finding.js';
import type { Scratch } from './scratch.js';

// The scratch folder exists, so ENOENT is about the name: Windows and exfat-fuse say that of an illegal one.
const BAD_NAME = ['ENOENT', 'EINVAL', 'EILSEQ'];
const TOO_LONG = ['ENOENT', 'EINVAL', 'ENAMETOOLONG'];

const WINDOWS_MAX_PATH = 260;
const LONGEST_NAME_TRIED = 2048;

/** Whether a file can be made under `name`, and is listed under exactly that. */
function keepsName({ fs, root, file }: Scratch, name: string, label: string): Finding {
  const refusal = refusalOf(() => file(name), BAD_NAME);
  if (refusal) return no(`creating ${label} failed with ${refusal}`);
  const listed = fs.readdirSync(root);
  return listed.includes(name) ? yes(`${label} was listed as written`) : no(`${label} was listed as '${listed}'`);
}

/** Whether a file made under `name` is found under `other`. */
function findsUnder({ fs, at, file }: Scratch, name: string, other: string): boolean {
  file(name, 'data');
  let content: string | undefined;
  refusalOf(() => (content = fs.readFileSync(at(other), 'utf8')), BAD_NAME);
  return content === 'data';
}

export function probeCaseInsensitive(scratch: Scratch): Finding {
  return findsUnder(scratch, 'Name', 'nAME') ? yes("'nAME' opened 'Name'") : no("'nAME' did not find 'Name'");
}

export function probeCasePreserving(scratch: Scratch): Finding {
  return keepsName(scratch, 'MixedCase', "'MixedCase'");
}

export function probeUnicodeNames(scratch: Scratch): Finding {
  // None of these decomposes, so a filesystem that normalizes names keeps them too.
  return keepsName(scratch, 'ø-ж-語-😀', 'a name with Cyrillic, CJK and an emoji');
}

export function probeBackslashInNames(scratch: Scratch): Finding {
  return keepsName(scratch, 'a\\b', 'a name with a backslash');
}

export function probeNormalizationInsensitive(scratch: Scratch): Finding {
  const composed = 'caf\u00e9';
  const refusal = refusalOf(() => scratch.file(composed), BAD_NAME);
  if (refusal) return no(`creating a name with an accent failed with ${refusal}`);
  return findsUnder(scratch, composed, composed.normalize('NFD'))
    ? yes('the NFD spelling opened a file with an NFC name')
    : no('the NFD spelling did not find a file with an NFC name');
}

export function probeByteNames({ fs, path, root }: Scratch): Finding {
  const name = Buffer.of(0x61, 0xff);
  const file = Buffer.concat([Buffer.from(root + path.sep), name]);
  const refusal = refusalOf(() => fs.writeFileSync(file, ''), BAD_NAME);
  if (refusal) return no(`creating a name that is not UTF-8 failed with ${refusal}`);
  try {
    return fs.readdirSync(root, 'buffer').some((listed) => name.equals(listed))
      ? yes('a name that is not UTF-8 was listed as written')
      : no('a name that is not UTF-8 was listed with other bytes');
  } finally {
    fs.unlinkSync(file);
  }
}

export function probeLongPaths({ fs, path, at, file }: Scratch): Finding {
  const part = 'x'.repeat(WINDOWS_MAX_PATH / 2);
  const name = path.join(part, part);
  const label = `a path of over ${WINDOWS_MAX_PATH} characters`;
  const refusal = refusalOf(() => {
    fs.mkdirSync(at(part));
    fs.readFileSync(file(name));
  }, TOO_LONG);
  return refusal ? no(`${label} failed with ${refusal}`) : yes(`${label} was written and read`);
}

/** The system's own figure is only evidence: some drivers count it in other units, or never set it. */
function claimedNameLength(scratch: Scratch): string {
  let limit: number | undefined;
  if (isRealDisk(scratch)) refusalOf(() => (limit = loadPosix()?.pathconf(scratch.root, 'NAME_MAX')), ['EINVAL']);
  return limit === undefined ? '' : `; pathconf says ${limit}`;
}

export function measureMaxNameLength(scratch: Scratch): Measurement {
  const { fs, file } = scratch;
  const fits = (length: number): boolean => !refusalOf(() => fs.unlinkSync(file('n'.repeat(length))), TOO_LONG);
  if (fits(LONGEST_NAME_TRIED)) {
    return { value: Infinity, evidence: `even a name of ${LONGEST_NAME_TRIED} ASCII characters was accepted` };
  }
  let [longest, refused] = [0, LONGEST_NAME_TRIED];
  while (refused - longest > 1) {
    const middle = (longest + refused) >> 1;
    if (fits(middle)) longest = middle;
    else refused = middle;
  }
  const evidence = `a name of ${longest} ASCII characters was accepted, and one of ${refused} not`;
  return { value: longest, evidence: evidence + claimedNameLength(scratch) };
}
