// The template for the copies of one file, before its variables have their names.
import type { Syntax } from '@overmodel/render';
import { getOrAdd, layoutOf } from '@overmodel/text';
import { Comments, type Remark } from './comments';
import { compose, type Marking } from './compose';
import { tagBody } from './forms';
import { holesOf, type Hole, type Search } from './holes';
import type { Key } from './keys';

export interface Drafted {
  readonly holes: readonly Hole[];
  readonly remarks: readonly Remark[];
  /** With LF line ends. */
  spell(nameOf: (hole: Hole) => string, syntax: Syntax): string;
}

interface Spelling {
  nameOf(hole: Hole): string;
  syntax: Syntax;
}

function markingsOf({ sheet: { marks } }: Search, holes: readonly Hole[], spelling: Spelling): Map<Key, Marking> {
  const tag = (body: string): string => (spelling.syntax === 'angle' ? `<<${body}>>` : `{{${body}}}`);
  function tagOf(hole: Hole): string {
    const name = spelling.nameOf(hole);
    return tag(hole.isSwitch ? `#if ${name}` : tagBody(hole.form ?? { before: '', after: '' }, name, hole.isOptional));
  }
  function markingOf(hole: Hole): Marking {
    const { form, known, isOptional } = hole;
    if (known && form === known.form) {
      marks.respell(known.mark, (own) =>
        spelling.nameOf(hole) === known.name && (!form || isOptional === known.isOptional) ? own : tagOf(hole),
      );
      return hole.isSwitch ? { isSwitched: true } : {};
    }
    const mark = marks.add(() => tagOf(hole));
    return form ? { value: { form, mark } } : { around: [mark, marks.add(() => tag('/if'))] };
  }
  const markings = new Map<Key, Marking>();
  for (const hole of holes) markings.set(hole.key, { ...markings.get(hole.key), ...markingOf(hole) });
  return markings;
}

export function draftTemplate(search: Search): Drafted {
  const { sheet, holdsSecret } = search;
  const holes = holesOf(search);
  const comments = new Comments(sheet, holes, holdsSecret);
  const spelling: Spelling = { nameOf: () => '', syntax: 'both' };
  const unshared = new Map<number, ReturnType<Comments['unshared']>>();
  const text = compose({
    sheet,
    markings: markingsOf(search, holes, spelling),
    unshared: (at) => getOrAdd(unshared, at, () => comments.unshared(at)),
  });
  const hasComments = sheet.served.some(({ copy }) => copy?.layout.comments.length);
  const composed = hasComments ? layoutOf(sheet.layouts[0].kind, text, false) : undefined;
  return {
    holes,
    remarks: composed ? comments.remarks(composed.ok ? composed.value : undefined) : [],
    spell(nameOf, syntax) {
      Object.assign(spelling, { nameOf, syntax });
      return sheet.marks.spell(text, syntax);
    },
  };
}
