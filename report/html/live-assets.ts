// What the page of `watch` has beyond a report: its status, and the script that takes in each new state.

export const LIVE_STYLE = `
html { overflow-anchor: none }
main { padding-bottom: 96px }
#status { position: fixed; inset: auto 0 0; max-height: 45vh; overflow: auto; padding: 8px 24px; background: #f4f6f8;
  border-top: 3px solid #3f90da; font: inherit }
#status.running, #status.preview { background: #fff4dc; border-color: #ffa90e }
#status.failed { background: #fdecea; border-color: #bd1f01; font: 14px/1.45 monospace }
.outdated { opacity: 0.45 }
`;

/** It follows the report's own script. The search, the scrolling, and whatever is open all stay as they are. */
export const LIVE_SCRIPT = `
const one = (selector, root = document) => root.querySelector(selector);
const nameOf = (item) => {
  const section = item.closest('main > section');
  const own = item.matches('figure') ? item.textContent : item.dataset.search || item.firstChild?.textContent;
  return one('h2', section).id + '/' + (item.matches('h2') ? '' : own);
};
const itemsIn = (root) => new Map([...root.querySelectorAll('main h2, main [data-search]')].map((item) => [nameOf(item), item]));

function takeIn(page) {
  const [before, after] = [itemsIn(document), itemsIn(page)];
  const edge = one('header').getBoundingClientRect().bottom;
  const [name, box] = [...before]
    .map(([name, item]) => [name, item.getBoundingClientRect()])
    .find(([name, { bottom }]) => bottom > edge && after.has(name)) ?? [];
  for (const [key, item] of after) {
    const old = before.get(key);
    if (!old) continue;
    item.querySelectorAll('details').forEach((each, i) => (each.open = old.querySelectorAll('details')[i]?.open));
    // A picture that is already decoded does not flicker.
    if (item.matches('figure') && one('img', old).src === one('img', item).src) one('img', item).replaceWith(one('img', old));
  }
  const wasAtTop = scrollY === 0;
  for (const part of ['title', 'h1', 'nav', 'main', '#status']) one(part).replaceWith(one(part, page));
  applySearch();
  if (box && !wasAtTop) scrollBy(0, after.get(name).getBoundingClientRect().top - box.top);
  const shown = dialog.open && all('figure img').find(({ alt }) => alt === dialog.firstElementChild.alt);
  if (shown) dialog.replaceChildren(shown.cloneNode());
}

let wanted;
let updates = Promise.resolve();
async function update() {
  if (wanted === one('#status').dataset.version) return;
  takeIn(new DOMParser().parseFromString(await (await fetch('/')).text(), 'text/html'));
}
function showLoss() {
  const status = Object.assign(one('#status'), { className: 'failed', textContent: 'eventloom watch has ended.' });
  status.dataset.version = '';
}
const events = new EventSource('/changes');
events.addEventListener('message', ({ data }) => {
  wanted = data;
  updates = updates.then(update).catch(showLoss);
});
events.addEventListener('error', showLoss);
`;
