const MIB = 1024 * 1024;

export const LIMITS = {
  modelFileBytes: 16 * MIB,
  valueLength: 16 * MIB,
  targetBytes: 64 * MIB,
  depth: 100,
  nodes: 1_000_000,
  tags: 2_500_000,
  tagLength: 10_000,
  loopSteps: 2_000_000,
  combinations: 10_000,
} as const;

export function mebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}

export function thousands(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export const TARGET_TOO_BIG = `The output is past the limit of ${mebibytes(LIMITS.targetBytes)} for a target`;

/** The causes that parsers give for these two limits. */
export const TOO_DEEP = `it nests past the limit of ${LIMITS.depth} levels`;
export const TOO_MANY = `it is past the limit of ${thousands(LIMITS.nodes)} nodes`;
