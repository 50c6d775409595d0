// The metadata `final`, which no stronger layer may get past, in whatever way it changes a value.
import { describePlace, error, type Place, type Problem } from '@overmodel/text';
import type { ReadVariable } from '../outside/outside';
import { isAtOrBelow, namesAbove } from '../names/key-path';
import { placeOfSetting, type Annotation, type Flattened, type Setting } from '../settings/setting';
import { moveKeys, type Moved } from './moves';
import { placeOfMetadata, type Merged, type Variable } from './variable';

/** Each variable at or below a name, with the last setting that gave or took its value. */
type State = ReadonlyMap<Variable, Setting | undefined>;

function stateOf(variable: Variable | undefined, state = new Map<Variable, Setting | undefined>()): State {
  const last = variable?.settings.findLast(({ node }) => node.kind !== 'map');
  if (variable && (last || !variable.members?.size)) state.set(variable, last);
  for (const member of variable?.members?.values() ?? []) stateOf(member, state);
  return state;
}

export function finalProblem(final: Annotation, name: string, how: string, place: Place): Problem {
  const hint = `It is made final at ${describePlace(placeOfSetting(final))}. Change it there, or leave it as it is.`;
  return error('final-value', `${name} is final, and cannot be ${how}`, { ...place, variable: name, hint });
}

/** The keys of metadata that choose what a file or a command gives. */
const SOURCE_KEYS = ['format', 'select'];

/** Watches the final variables while the documents are merged. */
export class Finals {
  readonly byName = new Map<string, Annotation>();
  /** How each was after the last document. One that the document at hand makes final has none yet. */
  private readonly states = new Map<string, State>();

  constructor(
    private readonly variables: Merged['variables'],
    private readonly problems: Problem[],
  ) {}

  /** Call it for each annotation, under the name that it has in the tree. */
  note(annotation: Annotation): void {
    const { name, key, value } = annotation;
    if (key === 'final' && value === true && name) this.add(name, annotation);
    if (!SOURCE_KEYS.includes(key)) return;
    const final = [name, ...namesAbove(name)].find((one) => this.states.has(one));
    const kind = this.variables.get(name)?.winner?.node.kind;
    if (final && (kind === 'file' || kind === 'command'))
      this.refuse(final, `given another \`${key}\` here`, annotation);
  }

  /** Call it when `remove` takes items out of a list, so that the later ones move up. */
  move(moved: Moved, remove: Annotation): void {
    for (const name of this.states.keys()) if (moved(name) === undefined) this.refuse(name, 'taken away here', remove);
    moveKeys(this.byName, moved);
    moveKeys(this.states, moved);
  }

  /** Call it after each document. `nameOf` gives the name that a setting has in the tree. */
  after(document: Flattened, nameOf: (setting: Setting) => string): void {
    for (const [name, was] of this.states) this.compare(name, was, document);
    // At the root of a file, it speaks for what that file sets.
    const atRoot = document.annotations.find(({ name, key, value }) => !name && key === 'final' && value === true);
    if (atRoot) for (const one of document.settings) if (one.node.kind !== 'map') this.add(nameOf(one), atRoot);
    for (const name of this.byName.keys()) this.states.set(name, stateOf(this.variables.get(name)));
  }

  private add(name: string, final: Annotation): void {
    if (!this.byName.has(name)) this.byName.set(name, final);
  }

  private refuse(name: string, how: string, cause: Setting | Annotation | undefined): void {
    const final = this.byName.get(name);
    if (final) this.problems.push(finalProblem(final, name, how, placeOfSetting(cause ?? final)));
  }

  private compare(name: string, was: State, { settings, annotations }: Flattened): void {
    const now = stateOf(this.variables.get(name));
    const [, setting] = [...now].find(([variable, last]) => last !== was.get(variable)) ?? [];
    if (setting) return this.refuse(name, 'set here', setting);
    if ([...was].every(([variable, last]) => !last || now.has(variable))) return;
    const cause = [...annotations, ...settings].find(
      (one) => isAtOrBelow(name, one.name) || isAtOrBelow(one.name, name),
    );
    this.refuse(name, 'taken away here', cause ?? settings[0]);
  }
}

/** What makes a variable, something in it or a group above it final. */
export function finalAround({ finals }: Merged, name: string): Annotation | undefined {
  for (const [other, final] of finals) if (isAtOrBelow(name, other) || isAtOrBelow(other, name)) return final;
  return undefined;
}

/** The environment beats every layer. */
export function finalsInEnvironment(merged: Merged, read: ReadVariable): Problem[] {
  if (!merged.finals.size) return [];
  return [...merged.metadata].flatMap(([name, { env }]) => {
    const final = env && finalAround(merged, name);
    if (!env || !final || !read(env)) return [];
    return finalProblem(final, name, `set by the environment variable ${env}`, placeOfMetadata(merged, name, 'env'));
  });
}
