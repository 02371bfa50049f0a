import type { Pixels } from "./pixels.js";

/** The element of page.html that has this id, and must be of this kind. */
export function element<T extends Element>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new TypeError(`the page has no ${kind.name} #${id}`);
}

/** A new element. A string among its children is always text, and never markup. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

/** Leaves text that is the same alone, so that a screen reader does not say it again. */
export function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

export function paint(canvas: HTMLCanvasElement, { width, height, data }: Pixels): void {
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
  canvas.getContext("2d")?.putImageData(new ImageData(data, width, height), 0, 0);
}

/** Calls `drag` for a press of the main button, for every move after it, and for its release. */
export function onDrag(
  target: HTMLElement,
  drag: (event: PointerEvent, isPress: boolean) => void,
): void {
  target.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    target.setPointerCapture(event.pointerId);
    drag(event, true);
  });
  for (const type of ["pointermove", "pointerup"] as const) {
    target.addEventListener(type, (event) => {
      if (target.hasPointerCapture(event.pointerId)) drag(event, false);
    });
  }
}

export function download(name: string, parts: readonly Uint8Array[]): void {
  const link = create("a");
  link.download = name;
  const copies = parts.map((part) => part.slice());
  link.href = URL.createObjectURL(new Blob(copies, { type: "application/octet-stream" }));
  link.click();
  URL.revokeObjectURL(link.href);
}
