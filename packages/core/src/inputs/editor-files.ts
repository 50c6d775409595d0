import { isOfFileManager } from '@overmodel/model';

const EDITOR_FILE =
  /^(?:\..+\.sw[a-p]|\.sw[a-p]|.+~|\.#.+|#.+#|.+___jb_(?:tmp|old)___|\..+\.kate-swp|\.overmodel-.+\.tmp)$/;

export const isNoTemplate = (name: string): boolean =>
  name === '.git' || EDITOR_FILE.test(name) || isOfFileManager(name);
