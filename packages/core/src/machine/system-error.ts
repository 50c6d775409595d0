/** As Node throws one, for a file system that is not the disk. */
export const systemError = (code: string): Error => Object.assign(new Error(code), { code });
