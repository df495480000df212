// Build elements and talk to the server. Text only ever becomes text nodes, never markup.

const token = new URLSearchParams(location.search).get("token");

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return put(node, children);
}

// A direction override in a name would reverse the figures after it.
const visible = (child) =>
  typeof child === "string" ? child.replace(/[\u202a-\u202e\u2066-\u2069]/g, "\ufffd") : child;

export function put(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0).map(visible));
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const field = (label, control) => html("label", { class: "field" }, html("span", {}, label), control);

export const list = (kind, texts) =>
  texts.length > 0 && html("ul", { class: kind }, texts.map((text) => html("li", {}, text)));

export function table(headings, rows, kind = "") {
  const head = html("thead", {}, html("tr", {}, headings.map((text) => html("th", {}, text))));
  const body = rows.map((cells) => html("tr", {}, cells.map((cell) => html("td", {}, cell))));
  return html("table", { class: kind }, head, html("tbody", {}, body));
}

export const address = (path, query = {}) => `/api/${path}?${new URLSearchParams({ ...query, token })}`;

async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Error("The server does not answer.");
  });
  const body = await response.json().catch(() => ({ error: `The server refused (${response.status}).` }));
  if (!response.ok) throw new Error(body.error);
  return body;
}

export const get = (path, query) => request(address(path, query));
export const post = (path, body = {}) => request(address(path), { method: "POST", body: JSON.stringify(body) });

export function say(text) {
  const message = document.getElementById("message");
  message.textContent = text ?? "";
  message.hidden = !text;
}

// For event handlers: a refusal is shown, not lost in the browser's log.
export const attempt = (action) => async (event) => {
  if (event?.type === "submit") event.preventDefault();
  say(null);
  try {
    await action(event);
  } catch (error) {
    say(error.message);
  }
};

export const jobFields = (details, job = {}) =>
  details.map(({ key, label, required }) =>
    field(required ? `${label} *` : label, html("input", { name: key, value: job[key], autocomplete: "off" })));

export const jobFrom = (form, details) =>
  Object.fromEntries(details.map(({ key }) => [key, form.elements[key].value]));
