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

function draw(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

