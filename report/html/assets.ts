export const STYLE = `
body { margin: 0; font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff }
header { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 8px 24px; align-items: center;
  padding: 10px 24px; background: #f4f6f8; border-bottom: 1px solid #d5d9de }
h1 { margin: 0; font-size: 18px }
h2 { margin: 36px 0 8px; padding-bottom: 4px; border-bottom: 2px solid #3f90da; scroll-margin-top: 110px }
h3 { margin: 20px 0 6px; font-size: 16px }
nav { display: flex; flex: 1; flex-wrap: wrap; gap: 4px 16px }
a { color: #1a5fa0; text-decoration: none }
input { width: 260px; padding: 5px 8px; font: inherit }
main { padding: 0 24px 48px }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(360px, 100%), 1fr)); gap: 16px }
figure { margin: 0 }
figure button { width: 100%; padding: 0; border: 0; background: none; cursor: zoom-in }
figure img { width: 100%; height: auto }
figcaption { text-align: center; font-size: 13px; overflow-wrap: anywhere }
dialog { padding: 8px; border: 0; cursor: zoom-out }
dialog::backdrop { background: #0009 }
dialog img { display: block; max-width: 90vw; max-height: 88vh }
.table { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 3px 12px; text-align: right; white-space: nowrap; vertical-align: top }
th:first-child, .texts td, .texts th { text-align: left }
tbody th { font-weight: normal }
thead, .ruled { border-top: 1px solid #aab }
thead { border-bottom: 1px solid #aab }
tbody tr:hover { background: #eef4fb }
pre { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere; font-size: 13px }
.texts td { white-space: normal }
.notice { margin: 16px 0 0; padding: 8px 12px; background: #fff4dc; border-left: 4px solid #ffa90e }
li { white-space: pre-wrap }
[hidden] { display: none !important }
`;

/** Shows the items that hold every word of the search, and opens a plot that is clicked. */
export const SCRIPT = `
const all = (selector) => [...document.querySelectorAll(selector)];
const search = document.querySelector('input');
function applySearch() {
  const words = search.value.toLowerCase().split(/\\s+/);
  for (const item of all('[data-search]')) {
    const text = (item.dataset.search + ' ' + item.textContent).toLowerCase();
    item.hidden = !words.every((word) => text.includes(word));
  }
  for (const section of all('section')) section.hidden = !section.querySelector('[data-search]:not([hidden])');
  document.getElementById('nothing').hidden = search.value === '' || all('section:not([hidden])').length > 0;
}
search.addEventListener('input', applySearch);
const dialog = document.querySelector('dialog');
dialog.addEventListener('click', () => dialog.close());
document.addEventListener('click', ({ target }) => {
  const button = target.closest('figure button');
  if (!button) return;
  dialog.replaceChildren(button.firstElementChild.cloneNode());
  dialog.showModal();
});
`;
