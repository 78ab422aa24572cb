"use strict";
// Names come from the user's files, so they enter the page only as text.
const byId = (id) => document.getElementById(id);
const answer = JSON.parse(byId("answer").textContent);

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function save(traces, download) {
  const href = URL.createObjectURL(new Blob([traces + "\n"], { type: "text/plain" }));
  Object.assign(document.createElement("a"), { href, download }).click();
}

// Each query takes one answer: the outputs of its last step, or of the first step that is wrong.
function showQueries(queries) {
  const traces = queries.map(() => "");
  queries.forEach(({ steps }, number) => {
    const group = add(byId("queries"), "fieldset");
    add(group, "legend", { textContent: `Question ${number + 1}` });
    steps.forEach(({ inputs, outputs }, place) => {
      const isLast = place + 1 === steps.length;
      add(group, "div", { textContent: `step ${place + 1}: ${inputs} ${isLast ? "?" : outputs[0]}` });
      if (outputs.length === 1) return;
      const choices = isLast ? group : add(group, "details");
      if (!isLast) add(choices, "summary", { textContent: "a guess; correct it" });
      for (const output of outputs.slice(isLast ? 0 : 1)) {
        const onchange = () => {
          const earlier = steps.slice(0, place).map((step) => step.inputs + step.outputs[0]);
          traces[number] = [...earlier, inputs + output].join(" # ");
          byId("answers").value = traces.filter(Boolean).join("\n");
          byId("save-answers").disabled = false;
        };
        const label = add(choices, "label");
        add(label, "input", { type: "radio", name: `query-${number}`, onchange });
        label.append(` ${output}${output === outputs[0] ? " (the guess)" : ""}`);
      }
    });
  });
  byId("save-answers").onclick = () => save(byId("answers").value, "answers.traces");
  byId("ask").hidden = queries.length === 0;
}

function showFindings() {
  for (const textContent of answer.findings) add(byId("findings"), "pre", { textContent });
  for (const textContent of answer.remarks) add(byId("findings"), "p", { textContent });
}

function enablePanAndZoom(viewport, picture) {
  let x = 0, y = 0, scale = 1;
  const move = (right, down) => {
    [x, y] = [x + right, y + down];
    picture.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  };
  const zoom = (factor, aroundX = viewport.clientWidth / 2, aroundY = viewport.clientHeight / 2) => {
    scale *= factor;
    move((x - aroundX) * (factor - 1), (y - aroundY) * (factor - 1));
  };
  const fit = () => {
    const [width, height] = [picture.width.baseVal.value, picture.height.baseVal.value];
    scale = Math.min(1.5, viewport.clientWidth / width, viewport.clientHeight / height);
    [x, y] = [0, 0];
    move((viewport.clientWidth - scale * width) / 2, (viewport.clientHeight - scale * height) / 2);
  };
  byId("zoom-in").onclick = () => zoom(1.3);
  byId("zoom-out").onclick = () => zoom(1 / 1.3);
  byId("zoom-fit").onclick = fit;
  viewport.onwheel = (event) => {
    event.preventDefault();
    const corner = viewport.getBoundingClientRect();
    zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, event.clientX - corner.left, event.clientY - corner.top);
  };
  let grip = null;
  viewport.onpointerdown = (event) => {
    viewport.setPointerCapture(event.pointerId);
    grip = event;
  };
  viewport.onpointermove = (event) => {
    if (!grip) return;
    move(event.clientX - grip.clientX, event.clientY - grip.clientY);
    grip = event;
  };
  viewport.onpointerup = viewport.onpointercancel = () => { grip = null; };
  viewport.onkeydown = (event) => {
    const way = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[event.key];
    if (way) move(...way);
  };
  fit();
}

// One side of a step is a truth value for each of its names. Letters are numbered in binary on the
// side's variables, highest bit first.
function toBits(side, values) {
  const last = side.variables.length - 1;
  return side.areLetters ? side.variables.map((_, place) => (values.indexOf(true) >> (last - place)) % 2 === 1) : values;
}

function fromBits(side, bits) {
  if (!side.areLetters) return bits;
  const letter = Math.min(bits.reduce((code, bit) => 2 * code + bit, 0), side.names.length - 1);
  return side.names.map((_, place) => place === letter);
}

// A guard is 0 for false, 1 for true, or 2 more than the place of a node of a decision diagram.
function takeStep(machine, from, read) {
  const values = [];
  toBits(machine.reads, read).forEach((bit, place) => { values[machine.reads.variables[place]] = bit; });
  const holds = (guard) => {
    while (guard > 1) {
      const [variable, low, high] = machine.nodes[guard - 2];
      guard = values[variable] ? high : low;
    }
    return guard === 1;
  };
  const edge = machine.edges[from].find((edge) => holds(edge.guard));
  const written = fromBits(machine.writes, edge.settings.map(holds));
  return { from, to: edge.target, read, written, wanted: [...written] };
}

function braces(side, values) {
  const literals = side.inTraces.map((name, place) => (values[place] ? name : "!" + name));
  return `{${side.areLetters ? literals[values.indexOf(true)] : literals.join(", ")}}`;
}

class Play {
  constructor(machine) {
    this.machine = machine;
    this.steps = [];
    this.switches = machine.reads.names.map((name, place) => {
      const label = add(byId("switches"), "label");
      const type = machine.reads.areLetters ? "radio" : "checkbox";
      const control = add(label, "input", { type, name: "read", checked: type === "radio" && place === 0 });
      label.append(" " + name);
      return control;
    });
    const changing = (change) => () => { change(); this.show(); };
    byId("step").onclick = changing(() => this.steps.push(this.nextStep()));
    byId("undo").onclick = changing(() => this.steps.pop());
    byId("reset").onclick = changing(() => { this.steps = []; });
    byId("save").onclick = () => save(this.trace(), "run.traces");
    byId("role").textContent = machine.isEnvironment ? "You play the system" : "You play the environment";
    byId("play").hidden = false;
    this.show();
  }

  get state() {
    return this.steps.at(-1)?.to ?? 0;
  }

  nextStep() {
    return takeStep(this.machine, this.state, this.switches.map((control) => control.checked));
  }

  // What the machine did after a corrected step says nothing of what it should do there.
  get example() {
    const first = this.steps.findIndex((step) => step.wanted.some((value, place) => value !== step.written[place]));
    return first < 0 ? this.steps : this.steps.slice(0, first + 1);
  }

  trace() {
    const { reads, writes, isEnvironment } = this.machine;
    const spell = (step) => {
      const sides = [braces(reads, step.read), braces(writes, step.wanted)];
      return (isEnvironment ? sides.reverse() : sides).join("");
    };
    return this.example.map(spell).join(" # ");
  }

  correct(number, place) {
    const step = this.steps[number];
    if (this.machine.writes.areLetters) step.wanted = step.wanted.map((_, other) => other === place);
    else step.wanted[place] = !step.wanted[place];
    this.show();
    byId(`written-${place}-${number}`).focus();
  }

  show() {
    const { states, writes, isEnvironment, movesFirst } = this.machine;
    let status = `Step ${this.steps.length + 1}, in state ${states[this.state]}.`;
    if (movesFirst) {
      const { written } = this.nextStep();
      const names = writes.names.filter((_, place) => written[place]).join(", ");
      status += ` The ${isEnvironment ? "environment" : "machine"} sets ${names || "nothing"}.`;
    }
    byId("status").textContent = status;
    for (const id of ["undo", "reset", "save"]) byId(id).disabled = this.steps.length === 0;
    const isCut = this.example.length < this.steps.length;
    byId("hint").textContent = isEnvironment ? "" : isCut
      ? `The trace ends with the first corrected step, ${this.example.length}.`
      : "Click an output in the waveform to correct it.";
    byId("trace").value = this.trace();
    this.showWaveform();
    if (!this.machine.isUnfolded) this.showPosition();
  }

  showPosition() {
    const last = this.steps.at(-1);
    for (const { classList, dataset } of document.querySelectorAll(".node, .link")) {
      const isTaken = last !== undefined && dataset.from === String(last.from) && dataset.to === String(last.to);
      classList.toggle("active", isTaken || dataset.state === String(this.state));
    }
  }

  showWaveform() {
    const { reads, writes, states, isEnvironment } = this.machine;
    const table = byId("waveform");
    table.replaceChildren();
    const addRow = (textContent, addCell) => {
      const row = add(table, "tr");
      add(row, "th", { textContent, scope: "row" });
      this.steps.forEach((step, number) => addCell(row, step, number));
    };
    const addLevel = (row, isHigh) => add(row, "td", { className: isHigh ? "high" : "", ariaLabel: isHigh ? "1" : "0" });
    addRow("step", (row, _, number) => add(row, "th", { textContent: number + 1 }));
    addRow("state", (row, step) => add(row, "th", { textContent: states[step.from] }));
    const addRead = () => reads.names.forEach((name, place) => addRow(name, (row, step) => addLevel(row, step.read[place])));
    if (!isEnvironment) addRead();
    writes.names.forEach((name, place) => addRow(name, (row, step, number) => {
      const cell = addLevel(row, step.wanted[place]);
      cell.classList.toggle("corrected", step.wanted[place] !== step.written[place]);
      if (isEnvironment) return;
      const title = `Correct ${name} in step ${number + 1}`;
      add(cell, "button", { id: `written-${place}-${number}`, title, onclick: () => this.correct(number, place) });
    }));
    if (isEnvironment) addRead();
    byId("scroller").scrollLeft = table.scrollWidth;
  }
}

showFindings();
showQueries(answer.queries);
const picture = document.querySelector("#viewport svg");
if (picture) enablePanAndZoom(byId("viewport"), picture);
else byId("drawing").hidden = true;
if (answer.machine) new Play(answer.machine);
