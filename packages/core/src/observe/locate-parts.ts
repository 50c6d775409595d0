import { decode, failure, getOrAdd, placeOf, success } from '@overmodel/text';
import { filePathOf, isPartPath, partNameOf } from '../record/owned';
import { partReader } from '../wanted/parts/read-parts';
import type { Locate } from './locate';

/** Lets a locator of files find parts too. */
export function withParts(locator: (paths: readonly string[]) => Locate): (paths: readonly string[]) => Locate {
  return (paths) => {
    if (!paths.some(isPartPath)) return locator(paths);
    const locate = locator([...new Set(paths.map(filePathOf))]);
    const files = new Map<string, ReturnType<Locate>>();
    const readers = new Map<string, ReturnType<typeof partReader>>();
    return (path) => {
      const name = partNameOf(path);
      const found = getOrAdd(files, filePathOf(path), () => locate(filePathOf(path)));
      const around = found.ok ? found.value.existing : undefined;
      if (!name || !found.ok || !around) return found;
      const content = getOrAdd(readers, name.file, () => partReader(around.bytes))(name);
      if (content.ok)
        return success({
          location: found.value.location,
          around,
          existing: content.value === undefined ? undefined : { bytes: Buffer.from(content.value) },
        });
      const { line } = placeOf({ file: '', text: decode(around.bytes)?.text ?? '' }, content.error.offset);
      return failure({ code: 'bad-part', fault: `cannot be changed in part: ${content.error.cause}`, line });
    };
  };
}
