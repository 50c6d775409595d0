import type { NoticeCode } from '../problems/codes';
import { distinct, isError, type Notice, type Problem } from '../problems/problem';

/** What every operation returns. It is plain data, and is what `--json` prints. */
export interface Report {
  /** No problem is an error. */
  readonly ok: boolean;
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
}

/** A report that is a document. */
export interface TextReport extends Report {
  readonly text?: string;
}

export const NOTICE_LEVELS = ['error', 'warning', 'notice', 'off'] as const;

export type NoticeLevel = (typeof NOTICE_LEVELS)[number];

/** How a project weighs what is found. */
export interface Policy {
  /** Every warning is an error. */
  readonly strict: boolean;
  /** `*` stands for every code that is not named. */
  readonly noticeLevels: Readonly<Partial<Record<NoticeCode | '*', NoticeLevel>>>;
}

export const DEFAULT_POLICY: Policy = { strict: false, noticeLevels: {} };

/** Whether a notice of this code is a problem, so that it has to be looked for on every run. */
export function isRaised({ noticeLevels }: Policy, code: NoticeCode): boolean {
  const level = noticeLevels[code] ?? noticeLevels['*'];
  return level === 'error' || level === 'warning';
}

export interface Notices {
  readonly shown?: readonly Notice[];
  /** They are beside the point of this run, and count only if the project raises them. */
  readonly withheld?: readonly Notice[];
}

export function conclude(
  problems: readonly Problem[],
  policy = DEFAULT_POLICY,
  { shown = [], withheld = [] }: Notices = {},
): Report {
  const { strict, noticeLevels } = policy;
  const levelOf = ({ code }: Notice): NoticeLevel => noticeLevels[code] ?? noticeLevels['*'] ?? 'notice';
  const raised: Problem[] = [];
  for (const one of [...shown, ...withheld]) {
    const severity = levelOf(one);
    if (severity === 'error' || severity === 'warning') raised.push({ ...one, severity });
  }
  let settled = distinct([...problems, ...raised]);
  if (strict) settled = settled.map((problem) => ({ ...problem, severity: 'error' }));
  return {
    ok: !settled.some(isError),
    problems: settled,
    notices: distinct(shown).filter((one) => levelOf(one) === 'notice'),
  };
}

/** The report of a run that went on, and then failed. */
export function withErrors<T extends Report>(report: T, errors: readonly Problem[]): T {
  return { ...report, ...conclude([...report.problems, ...errors]), notices: report.notices };
}
