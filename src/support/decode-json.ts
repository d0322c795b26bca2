/** PowerShell's `>` writes UTF-16 with a mark; without one, the zero byte of JSON's first character tells. */
export function encodingOfJson(bytes: Uint8Array): string {
  const [first, second] = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

/** The text of a JSON file, without its byte-order mark. Throws for bytes that its encoding does not allow. */
export function decodeJson(bytes: Uint8Array): string {
  return new TextDecoder(encodingOfJson(bytes), { fatal: true }).decode(bytes);
}
