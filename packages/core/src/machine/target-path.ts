export const STATE_DIR = '.overmodel';

// Windows and macOS also reach .git as ".GIT", ".git." or "GIT~1".
const RESERVED = /(?:^|\/)(\.git|\.overmodel|git~1)[. ]*(?:\/|$)/i;
const NOT_ON_WINDOWS = /[<>:"|?*]|[. ](?:\/|$)|(?:^|\/)(?:con|prn|aux|nul|com\d|lpt\d)(?:[./]|$)/i;

export const fitsWindows = (path: string): boolean => !NOT_ON_WINDOWS.test(path) && !/[\0-\x1f]/.test(path);

/** Why a path from the target dir cannot be a target's. It completes "The target's path …". */
export function pathFault(path: string, windows = process.platform === 'win32'): string | undefined {
  if (/(?:^|\/)\.\.(?:\/|$)|^[a-z]:\//i.test(path) || path.includes('..\\'))
    return 'would leave its folder, and may leave the target dir';
  if (/(?:^|\/)\.?(?:\/|$)/.test(path))
    return path.startsWith('/')
      ? 'starts with / or an empty segment, and would leave the target dir'
      : 'has an empty segment';
  if (/[\0-\x1f\\]/.test(path)) return 'holds a backslash or a control character';
  const reserved = RESERVED.exec(path)?.[1];
  if (reserved) return `lies in ${reserved}`;
  return windows && !fitsWindows(path) ? 'is not a name that Windows allows' : undefined;
}

const TEMPORARY = /^\.overmodel-[\w-]+\.tmp$/;

export const temporaryName = (id: string | number): string => `.overmodel-${id}.tmp`;

export const isTemporaryName = (name: string): boolean => TEMPORARY.test(name);

export const liesInGit = (path: string): boolean => /(?:^|[\\/])(?:\.git|git~1)[. ]*(?:[\\/]|$)/i.test(path);
