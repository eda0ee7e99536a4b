const { name, repos, edges, waves, cycles } = JSON.parse(document.getElementById('data').textContent);
const [graph, detail, search] = ['graph', 'detail', 'search'].map((id) => document.getElementById(id));
const [WIDTH, HEIGHT, ROW, MARGIN, TALLEST, MOST_RESULTS] = [164, 26, 34, 20, 22, 200];
const byName = new Map(repos.map((repo) => [repo.name, repo]));
const drawn = new Map();

// Text only ever enters the page as text nodes.
function make(tag, attributes = {}, ...children) {
  const isSvg = /^(g|path|rect|text|title)$/.test(tag);
  const element = isSvg ? document.createElementNS(graph.namespaceURI, tag) : document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (key !== 'onclick') element.setAttribute(key, value);
    else {
      element.addEventListener('click', value);
      if (isSvg) element.addEventListener('keydown', (event) => event.key === 'Enter' && value());
    }
  }
  element.append(...children);
  return element;
}

const count = (number, word) => `${number} ${word}${number === 1 ? '' : 's'}`;
const touches = (edge, repo) => edge.from === repo.name || edge.to === repo.name;
const colourOf = ({ kinds }) => (kinds.some((kind) => !/package|event|declared/.test(kind)) ? 'call' : kinds[0]);

/** Users stand to the left of what they use. Each column is ordered to lie near its neighbours. */
function arrange(shown, links) {
  const ordered = new Set(waves.flat());
  const levels = [...waves, repos.map((repo) => repo.name).filter((each) => !ordered.has(each))];
  const isLinked = (each) => links.some((edge) => edge.from === each || edge.to === each);
  const wanted = (each) => shown.includes(byName.get(each));
  const columns = levels.map((level) => level.filter((each) => wanted(each) && isLinked(each))).reverse();
  columns.push(shown.map((repo) => repo.name).filter((each) => !isLinked(each)));
  const gap = shown.length > 30 ? 56 : 110;
  const tallest = Math.min(TALLEST, Math.max(...columns.map((column) => column.length)));
  const row = shown.length > 30 ? ROW : ROW + 14;
  const places = new Map();
  let x = MARGIN;
  for (const column of columns.filter(({ length }) => length > 0)) {
    const pull = (each) => {
      const heights = links.filter((edge) => edge.to === each && places.has(edge.from)).map((edge) => places.get(edge.from).y);
      return heights.reduce((sum, y) => sum + y, 0) / (heights.length || 1);
    };
    const sorted = column.map((each) => [each, pull(each)]).sort((a, b) => a[1] - b[1]);
    const strips = Math.ceil(column.length / TALLEST);
    const top = ((tallest - Math.ceil(column.length / strips)) * row) / 2 + MARGIN;
    for (const [at, [each]] of sorted.entries())
      places.set(each, { x: x + (at % strips) * (WIDTH + 14), y: top + Math.floor(at / strips) * row + (at % strips) % 2 * (row / 2) });
    x += strips * (WIDTH + 14) + gap;
  }
  const [width, height] = [Math.max(0, x - gap + MARGIN), Math.max(5, tallest) * row + 2 * MARGIN + row];
  graph.setAttribute('viewBox', `0 0 ${width} ${height}`);
  // It shrinks to fit the window, but not so far that names cannot be read.
  Object.assign(graph.style, { width: '100%', minWidth: `${width * 0.85}px`, maxWidth: `${width}px` });
  return places;
}

function drawEdge(edge, places) {
  const [from, to] = [places.get(edge.from), places.get(edge.to)];
  const way = to.x > from.x ? 1 : -1;
  const [x1, x2] = way > 0 ? [from.x + WIDTH, to.x] : [from.x, to.x + WIDTH];
  const [y1, y2] = [from.y, to.y].map((y) => y + HEIGHT / 2 + (way < 0 ? 7 : 0));
  const bend = Math.max(30, Math.abs(x2 - x1) / 2) * way;
  // An arrow that skips a column bows, so that it does not hide behind a box on its way.
  const bow = Math.abs(x2 - x1) > WIDTH * 1.5 && Math.abs(y2 - y1) < HEIGHT ? Math.min(170, Math.abs(x2 - x1) / 5) : 0;
  const d = `M${x1} ${y1}C${x1 + bend} ${y1 + bow} ${x2 - bend} ${y2 + bow} ${x2 - 6 * way} ${y2}`;
  const label = `${edge.from} uses ${edge.to}`;
  return make(
    'g',
    { class: `edge ${colourOf(edge)}`, role: 'button', tabindex: 0, 'aria-label': label, onclick: () => showEdge(edge) },
    make('title', {}, label),
    make('path', { class: 'target', d }),
    make('path', { class: 'line', d }),
    make('path', { class: 'head', d: `M${x2} ${y2}l${-7 * way} -3.5v7z` }),
  );
}

function drawRepo(repo, { x, y }) {
  const light = (isOn) => () => {
    for (const edge of edges) if (touches(edge, repo)) drawn.get(edge)?.classList.toggle('near', isOn);
  };
  const element = make(
    'g',
    { class: 'repo', role: 'button', tabindex: 0, 'aria-label': repo.name, transform: `translate(${x} ${y})`, onclick: () => showRepo(repo) },
    make('title', {}, `${repo.name} (${repo.role})`),
    make('rect', { width: WIDTH, height: HEIGHT, rx: 6 }),
    make('text', { x: 8, y: 17.5 }, repo.name.length > 22 ? `${repo.name.slice(0, 11)}…${repo.name.slice(-10)}` : repo.name),
  );
  element.addEventListener('mouseenter', light(true));
  element.addEventListener('mouseleave', light(false));
  return element;
}

function draw(shown, links) {
  const places = arrange(shown, links);
  drawn.clear();
  for (const edge of links) drawn.set(edge, drawEdge(edge, places));
  for (const repo of shown) drawn.set(repo, drawRepo(repo, places.get(repo.name)));
  graph.classList.toggle('crowded', links.length > 40);
  graph.replaceChildren(...drawn.values());
}

function choose(item) {
  for (const [each, element] of drawn) element.classList.toggle('chosen', each === item);
}

const list = (title, items) => (items.length > 0 ? [make('h3', {}, title), make('ul', {}, ...items.map((item) => make('li', {}, ...item)))] : []);
const cited = (repo, { what, file, line }) => [make('code', {}, what), make('small', {}, `${repo.path}/${file}:${line}`)];
const repoButton = (repo) => make('button', { onclick: () => showRepo(repo) }, repo.name);

function showEdge(edge) {
  choose(edge);
  detail.replaceChildren(
    make('h2', {}, `${edge.from} → ${edge.to}`),
    make('p', {}, edge.kinds.map((kind) => (kind === 'declared' ? 'dependsOn in the registry' : kind)).join(', ')),
    ...list(count(edge.uses.length, 'use'), edge.uses.map((use) => cited(byName.get(edge.from), use))),
  );
}

/** Shows one repo with only its neighbours, which stays readable however many repos there are. */
function showRepo(repo) {
  const links = edges.filter((edge) => touches(edge, repo));
  draw(repos.filter((other) => other === repo || links.some((edge) => touches(edge, other))), links);
  choose(repo);
  const others = (own, far) =>
    links.filter((edge) => edge[own] === repo.name).map((edge) => [make('button', { onclick: () => showEdge(edge) }, edge[far]), make('small', {}, edge.kinds.join(', '))]);
  detail.replaceChildren(
    make('h2', {}, repo.name),
    make('p', {}, [repo.role, repo.stack, repo.path].filter(Boolean).join(' · ')),
    ...list('Uses', others('from', 'to')),
    ...list('Used by', others('to', 'from')),
    ...list('Offers', repo.offers.map((offer) => cited(repo, offer))),
  );
}

function showAll() {
  draw(repos, edges);
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) {
    detail.replaceChildren(
      make('h2', {}, `${count(repos.length, 'repo')}, ${count(edges.length, 'link')}`),
      make('p', {}, 'An arrow points at the repo that is used. Click an arrow to see the calls behind it, or a repo to see it with only its neighbours.'),
      ...list('Cycles', cycles.map((cycle) => [cycle.join(' → ')])),
    );
    return;
  }
  const matches = (text) => words.every((word) => text.toLowerCase().includes(word));
  const named = repos.filter((repo) => matches(`${repo.name} ${repo.group}`));
  const offers = repos.flatMap((repo) => repo.offers.filter((offer) => matches(offer.what)).map((offer) => [repo, offer]));
  const links = edges.filter((edge) => edge.uses.some((use) => matches(use.what)));
  const found = new Set([...named, ...offers.map(([repo]) => repo), ...links, ...links.map((edge) => byName.get(edge.from))]);
  for (const [item, element] of drawn) element.classList.add(found.has(item) ? 'near' : 'faded');
  drawn.get([...found][0])?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  detail.replaceChildren(
    make('h2', {}, count(named.length + offers.length, 'result')),
    ...list('Repos', named.map((repo) => [repoButton(repo)])),
    ...list('Offers', offers.slice(0, MOST_RESULTS).map(([repo, offer]) => [repoButton(repo), ' ', ...cited(repo, offer)])),
  );
}

function reset() {
  search.value = '';
  showAll();
}

document.title = `Map of ${name}`;
document.getElementById('title').textContent = name;
document.getElementById('legend').append(...['call', 'package', 'event', 'declared'].map((kind) => make('span', { class: kind }, kind)));
document.getElementById('reset').addEventListener('click', reset);
document.addEventListener('keydown', (event) => event.key === 'Escape' && reset());
search.addEventListener('input', showAll);
showAll();
