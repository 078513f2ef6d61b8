// Small tools for the map. Names enter it only as text nodes, so they are never read as markup.

import { clipped, textWidth } from "words";

export function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

export function add(parent, tag, attributes = {}) {
  return parent.appendChild(set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes));
}

// Writing the same text again would still make the browser lay the page out.
export function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function fitted(text, width, size) {
  let limit = Math.min([...text].length, 40);
  while (limit > 3 && textWidth(clipped(text, limit), size) > width) limit--;
  return clipped(text, limit);
}
