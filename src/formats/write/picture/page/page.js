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
  for (const textContent of answer.tables) add(byId("findings"), "pre", { textContent, className: "columns" });
  for (const textContent of answer.remarks) add(byId("findings"), "p", { textContent });
}

// Several environments are shown one at a time. Each says where it first parts from those before it.
function showChoice(machines, choose) {
  machines.forEach((machine, number) => {
    const label = add(byId("machines"), "label");
    add(label, "input", { type: "radio", name: "machine", checked: number === 0, onchange: () => choose(number) });
    const states = machine ? ` (${machine.states.length} ${machine.states.length === 1 ? "state" : "states"})` : "";
    label.append(` Environment ${number + 1}${states}${machine ? ": " + distinction(machines, number) : ""}`);
  });
  byId("choice").hidden = machines.length < 2;
}

showFindings();
showQueries(answer.queries);
const pictures = [...document.querySelectorAll("#viewport svg")];
const view = new View(byId("viewport"));
function choose(number) {
  const machine = answer.machines[number];
  view.show(pictures[number]);
  byId("play").hidden = !machine;
  if (machine) new Play(machine, pictures[number], view);
}
if (pictures.length === 0) {
  byId("drawing").hidden = true;
} else {
  showChoice(answer.machines, choose);
  choose(0);
}
