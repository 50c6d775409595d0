import { dependsOn, namesAbove, type LayerUse, type ModelNames } from '@overmodel/model';
import { describePlace, getOrAdd, groupsOf, type Place } from '@overmodel/text';
import type { Workspace } from '../project/workspace';
import type { ConfigDir } from '../templates/config-dir';
import { usesInConfigDir, type ConfigUse } from './config-uses';

/** A use that a template depends on. */
interface Dependent {
  readonly use: ConfigUse;
  /** The variable that it names, if that is only built from the one in question. */
  readonly through: string | undefined;
}

/** All that depends on a name, under any rules. */
export interface Users {
  readonly templates: readonly Dependent[];
  /** The variables that are built from it, nearest first. */
  readonly variables: readonly string[];
  /** The checks, and the `when`s of layers, that read it or one of those. */
  readonly expressions: readonly LayerUse[];
}

/** One of the names that a use reads. */
interface Reading {
  readonly use: LayerUse | ConfigUse;
  readonly name: string;
  /** The name that the use spells, if this one is reached by way of an alias. */
  readonly alias: string | undefined;
}

const isOfTemplate = (use: LayerUse | ConfigUse): use is ConfigUse => (use as ConfigUse).template !== undefined;

/** The one answer to who uses a name. It has every mention, in branches taken or not, and needs no value. */
export class UseIndex {
  readonly inLayers: readonly LayerUse[];
  readonly inConfigDirs: readonly ConfigUse[];
  private readonly names: ModelNames;
  private readonly ofName = new Map<string, Reading[]>();
  /** By each name above the one that is read. */
  private readonly ofMembers = new Map<string, Reading[]>();

  constructor(workspace: Workspace, configs: readonly ConfigDir[]) {
    const { names, uses } = workspace.layerUses();
    const dirs = groupsOf(configs, ({ app }) => app.configDir);
    this.names = names;
    this.inLayers = uses;
    this.inConfigDirs = dirs.flatMap(([config]) => usesInConfigDir(config, names));
    for (const use of [...this.inLayers, ...this.inConfigDirs]) {
      for (const route of use.routes)
        for (const { name } of route)
          this.add({ use, name, alias: name === route[0].name ? undefined : route[0].name });
    }
  }

  usersOf(name: string): Users {
    const reached = new Set([name]);
    const templates: Dependent[] = [];
    const expressions: LayerUse[] = [];
    for (const variable of reached) {
      for (const { use, alias } of this.readingsOf(variable)) {
        if (use.kind === 'value') reached.add(use.variable);
        else if (use.kind === 'check' || use.kind === 'when') expressions.push(use);
        else if (isOfTemplate(use))
          templates.push({ use, through: alias ?? (variable === name ? undefined : variable) });
      }
    }
    return { templates, expressions, variables: [...reached].slice(1) };
  }

  /** Only those that read the name itself, and not a variable that is built from it. */
  usesOf(name: string): (LayerUse | ConfigUse)[] {
    return [...new Set(this.readingsOf(name).map(({ use }) => use))];
  }

  private readingsOf(name: string): Reading[] {
    const ofGroups = namesAbove(name).flatMap((above) => this.ofName.get(above) ?? []);
    return [
      ...(this.ofName.get(name) ?? []),
      ...(this.ofMembers.get(name) ?? []),
      ...ofGroups.filter((reading) => dependsOn(reading.use.reach, reading.name, name, this.names)),
    ];
  }

  private add(reading: Reading): void {
    getOrAdd(this.ofName, reading.name, () => []).push(reading);
    for (const above of namesAbove(reading.name)) if (above) getOrAdd(this.ofMembers, above, () => []).push(reading);
  }
}

export type TemplateUse = Place & { readonly through?: string };

/** The lines that use a name, each once, in the order of their files. */
export function placesOfUses({ templates }: Users): TemplateUse[] {
  const places = templates.map(({ use, through }) => ({ file: use.file, line: use.locate().line, through }));
  return groupsOf(places, describePlace)
    .map(([first]) => first)
    .sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0));
}
