// The metadata `final`, which no stronger layer may get past, in whatever way it changes a value.
import { describePlace, error, type Place, type Problem } from '@overmodel/text';
import type { ReadVariable } from '../outside/outside';
import { isAtOrBelow } from '../settings/key-path';
import { placeOfSetting, type Annotation, type Flattened, type Setting } from '../settings/setting';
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

/** Watches the final variables while the documents are merged. */
export class Finals {
  readonly byName = new Map<string, Annotation>();
  private readonly states = new Map<string, State>();

  constructor(
    private readonly variables: Merged['variables'],
    private readonly problems: Problem[],
  ) {}

  /** Call it after each document, with the annotations that it has brought. */
  after(document: Flattened, annotations: readonly Annotation[]): void {
    for (const [name, final] of this.byName) this.compare(name, final, document);
    for (const annotation of annotations.filter(({ key, value }) => key === 'final' && value === true)) {
      // At the root of a file, it speaks for what that file sets.
      const own = document.settings.filter(({ node }) => node.kind !== 'map').map(({ name }) => name);
      for (const name of annotation.name ? [annotation.name] : own) {
        if (!this.byName.has(name)) this.byName.set(name, annotation);
        this.states.set(name, stateOf(this.variables.get(name)));
      }
    }
  }

  private compare(name: string, final: Annotation, { settings, annotations }: Flattened): void {
    const [was = new Map(), now] = [this.states.get(name), stateOf(this.variables.get(name))];
    this.states.set(name, now);
    const [, setting] = [...now].find(([variable, last]) => last !== was.get(variable)) ?? [];
    if (setting) return void this.problems.push(finalProblem(final, name, 'set here', placeOfSetting(setting)));
    if ([...was].every(([variable, last]) => !last || now.has(variable))) return;
    const cause = [...annotations, ...settings].find(
      (one) => isAtOrBelow(name, one.name) || isAtOrBelow(one.name, name),
    );
    const place = cause ?? settings[0] ?? final;
    this.problems.push(finalProblem(final, name, 'taken away here', placeOfSetting(place)));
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
