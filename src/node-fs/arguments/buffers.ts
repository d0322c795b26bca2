import { node } from '../../driver/versions.js';
import { invalidType, invalidValue, outOfRange } from '../errors/coded-errors.js';
import { checkInteger, type Options } from './checks.js';

const VIEW = 'an instance of Buffer, TypedArray, or DataView';

export const UTF8: Options = { encoding: 'utf8' };
export const isUtf8 = (encoding: unknown): boolean => encoding === 'utf8' || encoding === 'utf-8';

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return view instanceof Uint8Array ? view : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function checkView(value: unknown, name: string = 'buffer'): ArrayBufferView {
  if (!ArrayBuffer.isView(value)) throw invalidType(name, VIEW, value);
  return value;
}

export function checkViews(value: unknown): Uint8Array[] {
  if (Array.isArray(value) && Array.from(value).every((item) => ArrayBuffer.isView(item))) return value.map(bytesOf);
  throw invalidType('buffers', 'an ArrayBufferView[]', value);
}

export function checkText(value: unknown, name: string): string {
  if (typeof value !== 'string') throw invalidType(name, `of type string or ${VIEW}`, value);
  return value;
}

export function checkData(data: unknown, encoding: unknown): Uint8Array {
  if (ArrayBuffer.isView(data)) return bytesOf(data);
  return Buffer.from(checkText(data, 'data'), (encoding || 'utf8') as BufferEncoding);
}

export function checkReadRange(buffer: ArrayBufferView, offset: number, length: number): void {
  if (buffer.byteLength === 0) throw invalidValue('buffer', buffer, 'is empty and cannot be written');
  if (length < 0) throw outOfRange('length', '>= 0', length);
  if (offset + length > buffer.byteLength) throw outOfRange('length', `<= ${buffer.byteLength - offset}`, length);
}

export function checkReadPosition(position: unknown, length: number): number {
  if (position == null) return -1;
  if (typeof position === 'number') return checkInteger(position, 'position', -1);
  if (typeof position !== 'bigint') throw invalidType('position', 'of type bigint or integer', position);
  const min = node.boundsReadPosition ? -1n : -(2n ** 63n);
  const max = 2n ** 63n - 1n - BigInt(node.boundsReadPosition ? length : 0);
  if (position < min || position > max) throw outOfRange('position', `>= ${min} && <= ${max}`, position);
  return Math.max(-1, Number(position));
}

/** Where Node does not check a position, all but a whole number from 0 up means the descriptor's own. */
export function loosePosition(position: unknown): number {
  return Number.isSafeInteger(position) ? Math.max(-1, position as number) : -1;
}
