/** The page inside the side panel. The user's text reaches it only as text nodes or parsed SVG. */

import type { FromWebview, ToWebview } from "../messages";
import type { Format, Picture, Pictures } from "../protocol";

const host = acquireVsCodeApi();
const exports: [Format, string][] = [
  ["svg", "SVG"],
  ["latex", "LaTeX"],
  ["text", "Text"],
];
let shown: Pictures | undefined;

function send(message: FromWebview): void {
  host.postMessage(message);
}

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(text: string, title: string, onclick: () => void, disabled = false): HTMLButtonElement {
  return element("button", { title, ariaLabel: title, onclick, disabled }, text);
}

/** The server puts names between backticks. */
function withCode(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

function turn(step: 1 | -1): void {
  if (shown && (step > 0 ? shown.hasNext : shown.index > 0))
    send({ kind: "page", index: shown.index + step });
}

function pager({ index, hasNext, count }: Pictures): HTMLElement {
  const total =
    count === null ? "" : ` of ${count === "infinite" ? "∞" : BigInt(count).toLocaleString("en")}`;
  return element(
    "nav",
    { hidden: index === 0 && !hasNext },
    button("‹", "Previous derivation", turn.bind(null, -1), index === 0),
    element("span", { role: "status" }, `${index + 1}${total}`),
    button("›", "Next derivation", turn.bind(null, 1), !hasNext),
  );
}

function drawing({ content, nodes }: Picture, picture: number): HTMLElement {
  const svg = new DOMParser().parseFromString(content, "image/svg+xml").documentElement;
  svg.removeAttribute("role");
  for (const group of svg.querySelectorAll<SVGElement>("[data-node]")) {
    const node = Number(group.dataset.node);
    if (!nodes[node]) continue;
    group.setAttribute("role", "link");
    group.tabIndex = 0;
    const jump = (event: Event): void => {
      if (!(event instanceof KeyboardEvent) || event.key === "Enter") send({ kind: "jump", picture, node });
    };
    group.addEventListener("click", jump);
    group.addEventListener("keydown", jump);
  }
  return element("div", { className: "drawing" }, svg);
}

function figure(picture: Picture, which: number): HTMLElement {
  const buttons = exports.map(([format, name]) =>
    button(name, `Export as ${name}`, () => {
      send({ kind: "export", picture: which, format });
    }),
  );
  const caption = element("figcaption", {}, element("h2", {}, picture.title), ...buttons);
  return element("figure", { className: picture.kind }, caption, drawing(picture, which));
}

function show(pictures: Pictures): void {
  // Drawing the same again would lose the scroll position.
  if (JSON.stringify(pictures) === JSON.stringify(shown)) return;
  shown = pictures;
  const focused = document.activeElement?.closest("nav button")?.ariaLabel;
  const zoom = button("⤢", "Switch between fitted and full size", () => {
    document.body.classList.toggle("full-size");
  });
  document.body.replaceChildren(
    element("header", {}, element("h1", { dir: "auto" }, pictures.title || "ε"), pager(pictures), zoom),
    element("p", { className: "summary" }, ...withCode(pictures.summary)),
    element("main", {}, ...pictures.pictures.map(figure)),
  );
  [...document.querySelectorAll("button")].find(({ ariaLabel }) => ariaLabel === focused)?.focus();
}

window.addEventListener("message", ({ data }: MessageEvent<ToWebview>) => {
  document.body.ariaBusy = String(data.kind === "busy");
  if (data.kind === "pictures") show(data.pictures);
  if (data.kind === "notice") {
    shown = undefined;
    document.body.replaceChildren(element("p", { className: "notice" }, data.text));
  }
});

window.addEventListener("keydown", ({ key }) => {
  if (key === "ArrowRight") turn(1);
  if (key === "ArrowLeft") turn(-1);
});

send({ kind: "ready" });
