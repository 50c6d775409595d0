// The script of `docs --format html`. Users' text only ever becomes text nodes.
import type { PageCell, PageData, PageRow } from '../packages/operations/src/docs/page-data';

const ROWS_AT_ONCE = 100;
const MOST_CHOICES = 40;

const { columns, rows, shown } = JSON.parse(document.getElementById('data')?.textContent ?? '') as PageData;
const chosen = new Set(shown);
let limit = ROWS_AT_ONCE;

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const search = element('input', { type: 'search', id: 'search', placeholder: 'A name, a value or a description' });
const onlyDiffering = element('input', { type: 'checkbox', id: 'differs' });
const withOrigins = element('input', { type: 'checkbox', id: 'origins' });
const columnSearch = element('input', {
  type: 'search',
  placeholder: 'Find a column',
  ariaLabel: 'Find a column',
  hidden: columns.length <= MOST_CHOICES,
});
const choices = element('div', { className: 'choices' });
const count = element('p', { role: 'status' });
const table = element('table', {});
const more = element('button', { type: 'button' }, 'Show more');

const cellAt = ({ cells }: PageRow, column: number): PageCell =>
  (Object.hasOwn(cells, column) ? cells[column] : cells[0]) ?? null;
const visibleColumns = (): number[] => [...chosen].sort((a, b) => a - b);

/** What two columns have to share for a variable to be the same in them. */
const identityOf = (row: PageRow, column: number): string | undefined => cellAt(row, column)?.[row.secret ? 1 : 0];

function matches(row: PageRow, visible: readonly number[], words: readonly string[]): boolean {
  if (onlyDiffering.checked && new Set(visible.map((column) => identityOf(row, column))).size < 2) return false;
  const text = words.length
    ? [row.name, row.description, ...visible.map((column) => cellAt(row, column)?.[0])].join('\n').toLowerCase()
    : '';
  return words.every((word) => text.includes(word));
}

const note = (text: string): HTMLElement | string => text && element('small', {}, text);

function rowElement(row: PageRow, visible: readonly number[]): HTMLElement {
  const users = withOrigins.checked ? `Used by ${row.users.join(', ') || 'no template that names it'}` : '';
  const name = element(
    'th',
    { scope: 'row' },
    element('code', {}, row.name),
    note(row.description),
    note(row.facts),
    note(users),
  );
  const cells = visible.map((column) => {
    const [value, origin = ''] = cellAt(row, column) ?? [];
    const differs = identityOf(row, column) !== identityOf(row, visible[0] ?? column);
    const content = value ? element('code', {}, value) : element('i', {}, value === '' ? 'empty' : 'no value');
    const cell = element(
      'td',
      { title: origin },
      differs ? element('mark', {}, content) : content,
      note(withOrigins.checked ? origin : ''),
    );
    cell.dataset.column = columns[column];
    return cell;
  });
  return element('tr', {}, name, ...cells);
}

function showRows(): void {
  const visible = visibleColumns();
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const found = rows.filter((row) => matches(row, visible, words));
  const heads = ['Variable', ...visible.map((column) => columns[column] ?? '')].map((label) =>
    element('th', { scope: 'col' }, label),
  );
  table.replaceChildren(
    element('thead', {}, element('tr', {}, ...heads)),
    element('tbody', {}, ...found.slice(0, limit).map((row) => rowElement(row, visible))),
  );
  count.textContent = `${found.length.toLocaleString('en')} of ${rows.length.toLocaleString('en')} variables. A marked value differs from the first column.`;
  more.hidden = found.length <= limit;
}

function showChoices(): void {
  const wanted = columnSearch.value.toLowerCase();
  const others = columns
    .flatMap((label, column) => (!chosen.has(column) && label.toLowerCase().includes(wanted) ? column : []))
    .slice(0, MOST_CHOICES);
  const labels = [...chosen, ...others]
    .sort((a, b) => a - b)
    .map((column) => {
      const box = element('input', { type: 'checkbox', checked: chosen.has(column) });
      box.addEventListener('change', () => {
        if (!chosen.delete(column)) chosen.add(column);
        showRows();
      });
      return element('label', {}, box, columns[column] ?? '');
    });
  choices.replaceChildren(...labels);
}

for (const control of [search, onlyDiffering, withOrigins])
  control.addEventListener('input', () => ((limit = ROWS_AT_ONCE), showRows()));
columnSearch.addEventListener('input', showChoices);
more.addEventListener('click', () => ((limit += 4 * ROWS_AT_ONCE), showRows()));

const switches = element(
  'div',
  { className: 'choices' },
  element('label', {}, onlyDiffering, 'Only what differs'),
  element('label', {}, withOrigins, 'Origins and users'),
);
const controls = element(
  'div',
  { className: 'controls' },
  element('label', { className: 'search' }, 'Search', search),
  switches,
);
const picker = element('fieldset', {}, element('legend', {}, 'Compare'), columnSearch, choices);
document.body.append(element('main', {}, element('h1', {}, 'Configuration'), controls, picker, count, table, more));
showChoices();
showRows();
