import { namesSecret, type Model, type Variable } from '@overmodel/model';
import { compile, mayHoldTags, namesIn, type Template } from '@overmodel/render';
import type { ConfigDir, TemplateFile } from '../wanted/config-dir';

/** Whether a template could write a secret under some rules, in any of its branches. `union` has every layer in it. */
export function mayWriteSecret(config: ConfigDir, { content, settings }: TemplateFile, union: Model): boolean {
  const seen = new Set<Variable>();
  // A member of a group that a command fills is no variable, and is told by its name.
  const mentionsSecret = (template: Template | undefined): boolean =>
    template !== undefined &&
    namesIn(template).some(
      ({ name }) => isSecret(nearestVariable(name)) || (!union.variables.has(name) && namesSecret(name)),
    );

  function nearestVariable(name: string): Variable | undefined {
    const above = name.includes('.') ? name.slice(0, name.lastIndexOf('.')) : undefined;
    return union.variables.get(name) ?? (above === undefined ? undefined : nearestVariable(above));
  }

  function isSecret(variable: Variable | undefined): boolean {
    if (!variable || seen.has(variable)) return false;
    seen.add(variable);
    const refers = variable.settings.some(
      ({ node }) => node.kind === 'scalar' && mayHoldTags(node.text) && mentionsSecret(compile('', node.text)),
    );
    return refers || union.isSecret(variable) || [...(variable.members?.values() ?? [])].some(isSecret);
  }

  const partials = config.partials(settings.syntax);
  const usesPartials = content?.template.tags.some(({ kind, body }) => kind === 'logic' && /^[~\s#]*>/.test(body));
  return (
    mentionsSecret(content?.template) ||
    (usesPartials === true &&
      partials.names().some((name) => {
        const partial = partials.get(name);
        return partial?.ok && mentionsSecret(partial.value);
      }))
  );
}
