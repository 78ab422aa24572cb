// Judges the play of a user who is the system. Each rule is a Büchi automaton in which every state accepts some word.
function successors(automaton, state, step) {
  return automaton.edges[state].filter(([guard]) => holds(guard, step.values));
}

// The states that the automaton can be in before each step, and after the last.
function subsets(automaton, steps) {
  const all = [automaton.initial];
  for (const step of steps) {
    all.push([...new Set(all.at(-1).flatMap((state) => successors(automaton, state, step).map(([, target]) => target)))]);
  }
  return all;
}

// Whether some run from these states on the endless loop has accepting edges again and again (Emerson and Lei).
function acceptsLoop(automaton, states, loop) {
  let nodes = new Set(states.map((state) => state * loop.length));
  const edges = [];
  for (const from of nodes) {
    const place = from % loop.length;
    for (const [, target, isAccepting] of successors(automaton, (from - place) / loop.length, loop[place])) {
      const to = target * loop.length + ((place + 1) % loop.length);
      nodes.add(to);
      edges.push({ from, to, isAccepting });
    }
  }
  const outgoing = Map.groupBy(edges, (edge) => edge.from);
  for (let size = -1; size !== nodes.size; ) {
    size = nodes.size;
    nodes = new Set(edges.filter((edge) => edge.isAccepting && nodes.has(edge.from)).map((edge) => edge.to));
    for (const from of nodes) outgoing.get(from)?.forEach((edge) => nodes.add(edge.to));
  }
  return nodes.size > 0;
}

// Why the play is lost, or will be if it goes on as it does. The environment repeats itself once it is back in a state.
function loss(rules, steps) {
  if (steps.length === 0 || rules.some((rule) => rule.isAssumption && !rule.automaton)) return "";
  const runs = rules.filter((rule) => rule.automaton).map((rule) => ({ ...rule, states: subsets(rule.automaton, steps) }));
  const [assumptions, guarantees] = [true, false].map((kind) => runs.filter((run) => run.isAssumption === kind));
  const end = (run) => run.states.slice(1).findIndex((states) => states.length === 0) + 1;
  if (assumptions.some(end)) return "";
  const broken = guarantees.filter(end).sort((first, second) => end(first) - end(second))[0];
  if (broken) return `You have lost: step ${end(broken)} breaks ${broken.text}`;

  const start = steps.findLastIndex((step) => step.from === steps.at(-1).to);
  if (start < 0) return "";
  const isKept = (run) => acceptsLoop(run.automaton, run.states[start], steps.slice(start));
  const missed = assumptions.every(isKept) && guarantees.find((run) => !isKept(run));
  const repeated = start + 1 === steps.length ? `step ${steps.length}` : `steps ${start + 1} to ${steps.length}`;
  if (missed) return `If you repeat ${repeated} for ever, you lose, since that breaks ${missed.text}`;
  const unjudged = rules.length - runs.length;
  return unjudged ? `${unjudged} of the guarantees are too large for this page to judge.` : "";
}

