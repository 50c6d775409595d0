// The step of a file of which only parts are owned. It stands for the steps of those parts in reports and writes.
import { FORMATS } from '@overmodel/render';
import {
  canEncode,
  editDocument,
  encode,
  error,
  failure,
  getOrAdd,
  isItemKey,
  isNonEmpty,
  labelOfKeys,
  placeOf,
  success,
  validOne,
  yamlEditor,
  type Editor,
  type Flaw,
  type KeyEdit,
  type NonEmpty,
  type Problem,
  type Result,
} from '@overmodel/text';
import { hasAccess } from '../machine/access';
import { pathKey } from '../machine/paths';
import { fileOf, type App } from '../project/app';
import { byOwned, isPart, wholeFile } from '../record/owned';
import { firstLinesOf, withBlock } from '../wanted/parts/blocks';
import { editorNamed, partReader, sharedText } from '../wanted/parts/read-parts';
import { formatOfTemplate, type Target } from '../wanted/target';
import { accessOfShared } from './access';
import { keyHiddenBy } from './hidden-keys';
import { losesComment } from './lost-comments';
import type { Plan } from './plan';
import { isChanged, type Action, type Step } from './step';

/** With no target, the block goes. A file that was valid in its format has to stay so. */
function spliceBlock(text: string, name: string, target: Target | undefined): Result<string, Flaw> {
  if (!target) return withBlock(text, name, undefined, { comment: '' });
  const { label, comment, check, editor } = FORMATS[formatOfTemplate(target.template, target.path)];
  const { settings } = target.template;
  const marking = { comment: settings.comment ?? comment ?? '#', place: settings.place, isYaml: editor === yamlEditor };
  const result = withBlock(text, name, target.partOf?.part.content, marking);
  if (!result.ok || !text.trim()) return result;
  // A repeated key of YAML replaces the first one, and a section that goes first takes in the keys below it.
  const hidden =
    editor && (marking.isYaml || marking.place === 'start') && keyHiddenBy(editor, name, text, result.value);
  if (hidden) {
    const cause = `the block would hide ${labelOfKeys(hidden.keys)}; put the markers where it belongs, or use \`own: keys\``;
    return failure({ offset: hidden.pair.start, cause });
  }
  if (!check || check(text)) return result;
  const flaw = check(result.value);
  if (!flaw) return result;
  const cause = `with the block it would not be ${validOne(label)}: ${flaw.cause}; put the markers where it belongs`;
  return failure({ offset: Math.min(flaw.offset, text.length), cause });
}

function splice(text: string, steps: readonly Step[]): Result<string, Flaw> {
  const edits = new Map<Editor, KeyEdit[]>();
  let result: Result<string, Flaw> = success(text);
  for (const { owned, target, made } of steps) {
    if (owned.kind === 'block' && result.ok) result = spliceBlock(result.value, owned.name, target);
    if (owned.kind !== 'key') continue;
    const editor = editorNamed(owned.format);
    if (editor)
      getOrAdd(edits, editor, () => []).push({ keys: owned.keys, value: target?.partOf?.part.spelled, madeFrom: made });
  }
  for (const [editor, own] of edits) if (result.ok) result = editDocument(editor, result.value, own);
  return result;
}

function actionOfFile(parts: readonly Step[], { around, access, target }: Step): Action {
  if (parts.some(({ action }) => action === 'drift')) return 'drift';
  if (!around) return 'create';
  return parts.some(isChanged) || (target && !hasAccess(around, access)) ? 'update' : 'unchanged';
}

/** The wanted parts that a text lacks. After a change of `own`, what is pruned may have held them. */
function partsMissingIn(text: string, parts: readonly Step[]): Step[] {
  const reader = partReader(Buffer.from(text));
  return parts.filter(({ target, action }) => {
    const part = target?.partOf?.part;
    if (!part || action === 'keep' || action === 'drift') return false;
    const found = reader.contentOf(part.owned);
    if (!found.ok) return false;
    return typeof found.value === 'object' ? found.value.loose !== part.value?.loose : found.value !== part.content;
  });
}

/** What a file holds before its parts are changed. */
function startOf(text: string, steps: readonly Step[]): string {
  return steps.some(({ replacesFile }) => replacesFile) ? firstLinesOf(text) : text;
}

/** The file with those `steps` made, out of all its `parts`. One that is missing starts as the first fragment. */
function splicedFile(
  steps: NonEmpty<Step>,
  parts: readonly Step[],
): Result<Pick<Step, 'spliced' | 'losesComment'>, Flaw & { text?: string }> {
  const { around } = steps[0];
  const start = around ? undefined : steps.find(({ target }) => target?.partOf?.part.spelled)?.target?.partOf?.whole;
  const decoded = sharedText(around?.bytes ?? start?.bytes ?? new Uint8Array());
  if (!decoded.ok) return decoded;
  const { encoding } = decoded.value;
  const text = startOf(decoded.value.text, steps);
  let spliced = splice(
    text,
    steps.filter(({ target }) => !start || target?.partOf?.whole !== start),
  );
  if (spliced.ok && steps.some(({ action }) => action === 'remove'))
    spliced = splice(spliced.value, partsMissingIn(spliced.value, parts));
  if (!spliced.ok) return failure({ ...spliced.error, text });
  return canEncode(spliced.value, encoding)
    ? success({ spliced: encode(spliced.value, encoding), losesComment: losesComment(text, spliced.value, steps) })
    : failure({ offset: 0, cause: `${encoding.name}, its encoding, lacks a character of a value` });
}

/** `parts` are those of one file, of every output, in the order of their templates. */
function fileStep(parts: NonEmpty<Step>, app: App, problems: Problem[]): Step {
  const leading = parts.find((part) => part.target) ?? parts[0];
  const { path, shown, location, around, target, followsRemoval } = leading;
  const access = accessOfShared(parts, problems);
  const [first, ...more] = parts.filter(isChanged);
  // An item that is wanted for itself must not go with its last value.
  const items = parts.filter(
    (part) => part.action === 'unchanged' && part.owned.kind === 'key' && isItemKey(part.owned.keys.at(-1) ?? ''),
  );
  const spliced = first && splicedFile([first, ...more, ...items], parts);
  if (spliced?.ok === false) {
    const { text = '', offset, cause } = spliced.error;
    const place = placeOf({ file: fileOf(app, shown), text }, offset);
    problems.push(
      error('bad-part', `This file cannot be changed in part: ${cause}`, {
        ...place,
        hint: 'Mend it by hand. It was left as it is.',
      }),
    );
  }
  const replaced = parts.filter((part) => isChanged(part) || part.action === 'drift');
  return {
    path,
    shown,
    owned: wholeFile(path),
    location,
    action: actionOfFile(parts, { ...leading, access }),
    target: target?.partOf?.whole,
    existing: around,
    access,
    followsRemoval,
    parts,
    ...(spliced?.ok ? spliced.value : { spliced: around?.bytes }),
    edited: replaced.some(({ edited }) => edited),
    reverted: replaced.some(({ reverted }) => reverted),
  };
}

/** Adds the step of each file with parts, to the first plan that has one of them. */
export function withFileSteps(plans: readonly Plan[], problems: Problem[]): Plan[] {
  const byFile = new Map<string, { readonly plan: Plan; readonly parts: Step[] }>();
  for (const plan of plans) {
    const positionOf = ({ target }: Step): number => target?.partOf?.part.spelled?.node.start ?? 0;
    const own = plan.steps.filter(({ owned, target, action }) => isPart(owned) && (target || action === 'remove'));
    for (const step of own.sort((a, b) => positionOf(a) - positionOf(b)))
      getOrAdd(byFile, pathKey(step.location), () => ({ plan, parts: [] })).parts.push(step);
  }
  return plans.map((plan) => {
    const files = [...byFile.values()].flatMap(({ plan: owner, parts }) =>
      owner === plan && isNonEmpty(parts) ? fileStep(parts, plan.output.app, problems) : [],
    );
    return files.length ? { ...plan, steps: [...files, ...plan.steps].sort(byOwned) } : plan;
  });
}
