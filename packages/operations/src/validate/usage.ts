import { leafVariables, type UseIndex } from '@overmodel/core';
import { placeOfSetting, type Layer, type Model, type Setting } from '@overmodel/model';
import { getOrAdd, groupsOf, nearest, plural, someOf, warning, type NonEmpty, type Problem } from '@overmodel/text';

const MOST_TYPO_SEARCHES = 300;

interface Declaration {
  readonly setting: Setting;
  /** The first outside a shared model, whose variables other projects may use. */
  ownSetting?: Setting;
  isInBase: boolean;
  /** In how many combinations a layer with rules declares it, and which layers do. */
  count: number;
  readonly layers: Set<Layer>;
}

/** Gathers, over all rule combinations, which variables exist, and tells which of them nothing uses. */
export class Usage {
  private readonly declared = new Map<string, Declaration>();
  /** What some run has looked up. A required variable is among them, though no template may use it. */
  private readonly resolved = new Set<string>();
  private combinations = 0;

  constructor(
    private readonly index: () => UseIndex,
    private readonly hasTemplates: boolean,
  ) {}

  /** Call it after the templates are rendered, and before anything else is looked up. */
  add(model: Model): void {
    for (const { name } of model.resolved.keys()) this.resolved.add(name);
    if (model.rules.length) this.combinations++;
    for (const { name, settings } of leafVariables(model)) {
      const [setting] = settings;
      if (!setting) continue;
      const own = getOrAdd(this.declared, name, (): Declaration => ({
        setting,
        isInBase: false,
        count: 0,
        layers: new Set<Layer>(),
      }));
      own.ownSetting ??= settings.find(({ layer }) => !layer.entry?.isShared);
      own.isInBase ||= !setting.layer.rules.length;
      if (!setting.layer.rules.length) continue;
      own.count++;
      own.layers.add(setting.layer);
    }
  }

  problems(): Problem[] {
    const idle = new Map([...this.declared].filter(([name, { ownSetting }]) => ownSetting && !this.isUsed(name)));
    const established = [...this.declared]
      .filter(([name, { isInBase }]) => isInBase || !idle.has(name))
      .map(([name]) => name);
    const typos: Problem[] = [];
    const unused: Setting[] = [];
    let searches = 0;
    for (const [name, declaration] of idle) {
      const setting = declaration.ownSetting ?? declaration.setting;
      const near =
        this.mayBeTypo(declaration) && searches++ < MOST_TYPO_SEARCHES ? nearest(name, established) : undefined;
      const extras = { ...placeOfSetting(setting), variable: name, hint: `Did you mean ${near}?` };
      if (near) typos.push(warning('possible-typo', `${name} overrides nothing`, extras));
      else if (this.hasTemplates) unused.push(setting);
    }
    return [...typos, ...groupsOf(unused, ({ layer }) => layer.file).map(unusedInFile)];
  }

  private isUsed(name: string): boolean {
    if (this.resolved.has(name)) return true;
    const { templates, variables, expressions } = this.index().usersOf(name);
    return templates.length > 0 || expressions.length > 0 || variables.some((variable) => this.resolved.has(variable));
  }

  /** Nobody makes one typo in every environment. */
  private mayBeTypo({ setting, isInBase, count, layers }: Declaration): boolean {
    const isEverywhere = layers.size > 2 || (layers.size > 1 && count * 2 > this.combinations);
    return !isInBase && !isEverywhere && !setting.byEach && !setting.layer.entry?.isShared;
  }
}

function unusedInFile(settings: NonEmpty<Setting>): Problem {
  const hint = "Remove what is obsolete. If other applications use them, give each one's --config-dir.";
  const names = someOf(
    settings.map(({ name }) => name),
    20,
  );
  return warning('unused-variable', `No template uses ${plural(settings.length, 'variable')} of this file: ${names}`, {
    ...placeOfSetting(settings[0]),
    hint,
  });
}
