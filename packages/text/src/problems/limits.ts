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
  expressionLength: 5000,
  expressionSteps: 1_000_000,
} as const;

/** For each limit, the words that follow "is" or "nests" in a refusal. */
export const PAST = {
  modelFileBytes: `past the limit of ${LIMITS.modelFileBytes / MIB} MiB for a model file`,
  valueLength: `past the limit of ${LIMITS.valueLength / MIB} MiB for a value`,
  targetBytes: `past the limit of ${LIMITS.targetBytes / MIB} MiB`,
  depth: `past the limit of ${LIMITS.depth} levels`,
  nodes: `past the limit of ${thousands(LIMITS.nodes)} nodes`,
  tags: `past the limit of ${thousands(LIMITS.tags)} tags`,
  tagLength: `past the limit of ${thousands(LIMITS.tagLength)} characters`,
  loopSteps: `past the limit of ${thousands(LIMITS.loopSteps)} steps`,
  combinations: `past the limit of ${thousands(LIMITS.combinations)} combinations`,
  expressionLength: `past the limit of ${thousands(LIMITS.expressionLength)} characters`,
  expressionSteps: `past the limit of ${thousands(LIMITS.expressionSteps)} steps`,
} satisfies Record<keyof typeof LIMITS, string>;

function thousands(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
