// One side of a step is a truth value for each of its names. Letters are numbered in binary on the
// side's variables, highest bit first.
function setVariables(values, side, step) {
  const last = side.variables.length - 1;
  side.variables.forEach((variable, place) => {
    values[variable] = side.areLetters ? (step.indexOf(true) >> (last - place)) % 2 === 1 : step[place];
  });
}

function fromBits(side, bits) {
  if (!side.areLetters) return bits;
  const letter = Math.min(bits.reduce((code, bit) => 2 * code + bit, 0), side.names.length - 1);
  return side.names.map((_, place) => place === letter);
}

// A guard is 0 for false, 1 for true, or 2 more than the place of a node of a decision diagram.
function holds(guard, values, nodes = answer.guards) {
  while (guard > 1) {
    const [variable, low, high] = nodes[guard - 2];
    guard = values[variable] ? high : low;
  }
  return guard === 1;
}

// It is undefined at a hole of a partial machine.
function takeStep(machine, from, read) {
  const values = [];
  setVariables(values, machine.reads, read);
  const isTrue = (guard) => holds(guard, values, machine.nodes);
  const edge = machine.edges[from].find((edge) => isTrue(edge.guard));
  if (!edge) return undefined;
  const written = fromBits(machine.writes, edge.settings.map(isTrue));
  setVariables(values, machine.writes, written);
  return { from, to: edge.target, read, written, wanted: [...written], values };
}

// The number of a typed signal's value. Numbers past the last one stand for that.
function numberOf(signal, values) {
  return Math.min(values.slice(signal.start, signal.end).reduce((code, bit) => 2 * code + bit, 0), signal.type.count - 1);
}

function spelling({ start, end }, number) {
  return Array.from({ length: end - start }, (_, place) => Math.floor(number / 2 ** (end - start - 1 - place)) % 2 === 1);
}

// It is null for a pattern of bits that has no name.
function valueOf(signal, values) {
  const number = numberOf(signal, values);
  return signal.type.names ? signal.type.names[number] : String(signal.type.least + number);
}

function braces(side, values) {
  if (side.areLetters) return `{${side.inTraces[values.indexOf(true)]}}`;
  const literals = side.inTraces.map((name, place) => (values[place] ? name : "!" + name));
  const spell = (signal) => {
    const value = signal.type && valueOf(signal, values);
    return value ? `${signal.inTraces} = ${value}` : literals.slice(signal.start, signal.end);
  };
  return `{${side.signals.flatMap(spell).join(", ")}}`;
}

function setIn(side, values) {
  const spell = (signal) => {
    const value = signal.type && valueOf(signal, values);
    if (value) return `${signal.name} = ${value}`;
    return side.names.slice(signal.start, signal.end).filter((_, place) => values[signal.start + place]);
  };
  return side.signals.flatMap(spell).join(", ") || "nothing";
}

// A control for a typed signal. Its `number` is that of the chosen value, and is always in range.
function addChooser(parent, signal, number, properties) {
  const { names, least, count } = signal.type;
  const control = names
    ? add(parent, "select", properties)
    : add(parent, "input", { type: "number", min: least, max: least + count - 1, value: least + number, ...properties });
  names?.forEach((name, own) => {
    const textContent = name ?? spelling(signal, own).map(Number).join("");
    add(control, "option", { textContent, selected: own === number });
  });
  const chosen = () => {
    if (names) return control.selectedIndex;
    const own = Math.max(0, Math.min(count - 1, Math.round(control.valueAsNumber - least) || 0));
    control.value = least + own;
    return own;
  };
  return Object.defineProperty(control, "number", { get: chosen });
}

// All letters of a side, or the first 256 of them.
function lettersOf({ names, areLetters }) {
  const length = Math.min(256, areLetters ? names.length : 2 ** names.length);
  return Array.from({ length }, (_, code) => names.map((_, place) => (areLetters ? place === code : place < 8 && (code >> place) % 2 === 1)));
}

// What one of several environments does and the one before it does not, or for the first the one after it.
function distinction(machines, number) {
  const otherNumber = number === 0 ? 1 : number - 1;
  const [own, other] = [machines[number], machines[otherNumber]];
  if (!other) return "";
  const histories = new Map([["0 0", { states: [0, 0], reads: [] }]]);
  const letters = lettersOf(own.reads);
  for (const { states, reads } of histories.values()) {
    for (const read of letters) {
      const [mine, theirs] = [takeStep(own, states[0], read), takeStep(other, states[1], read)];
      if (String(mine.written) !== String(theirs.written)) {
        const seen = (own.movesFirst ? reads : [...reads, read]).map((step) => braces(own.reads, step));
        const when = seen.length ? `after ${seen.join(" # ")}` : "at first";
        return `${when} it sets ${setIn(own.writes, mine.written)}, where environment ${otherNumber + 1} sets ${setIn(own.writes, theirs.written)}`;
      }
      const key = `${mine.to} ${theirs.to}`;
      if (!histories.has(key)) histories.set(key, { states: [mine.to, theirs.to], reads: [...reads, read] });
    }
  }
  return `no difference from environment ${otherNumber + 1} was found`;
}

