/**
 * Equal for names that any host takes for one, and so looser than each host's own rule: it only picks candidates.
 * Lower case comes first, so that `ẞ`, `ß` and `SS` all meet.
 */
export function foldName(name: string): string {
  return name.normalize('NFD').toLowerCase().toUpperCase().normalize('NFD');
}
