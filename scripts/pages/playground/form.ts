/// <reference lib="dom" />
// The page's fields and sliders.

import { type Setting, settingsIn, settingsText, type Sheet } from "./sheet.ts";

type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const SLIDER_POSITIONS = 200;

/** The element with an id. */
export function element<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

const fields = [...document.querySelectorAll<Field>("#sheet [name]")];

function fitToText(field: Field): void {
  if (field instanceof HTMLTextAreaElement) field.rows = field.value.split("\n").length;
}

/** What the fields hold. */
export function readSheet(): Sheet {
  return Object.fromEntries(fields.map(({ name, value }) => [name, value])) as unknown as Sheet;
}

/** Fills the fields. */
export function writeSheet(sheet: Sheet): void {
  const tidy = { ...sheet, parameters: settingsText(settingsIn(sheet.parameters)) };
  for (const field of fields) {
    field.value = tidy[field.name as keyof Sheet];
    fitToText(field);
  }
}

/** Calls `listener` after each edit of a field. */
export function onEdit(listener: () => void): void {
  for (const field of fields) {
    field.addEventListener("input", () => {
      fitToText(field);
      listener();
    });
  }
}

/** Shows a message under the field that is at fault, or none. */
export function showMistake(mistake?: { field: string; message: string }): void {
  const note = element("mistake");
  note.hidden = mistake === undefined;
  note.textContent = mistake?.message ?? "";
  for (const field of fields) {
    const isAtFault = field.name === mistake?.field;
    field.setAttribute("aria-invalid", String(isAtFault));
    if (!isAtFault) continue;
    field.closest(".row")!.after(note);
    field.closest("details")?.setAttribute("open", "");
  }
}

/** Gives each parameter of the sheet a slider, which also keeps the text up to date. */
export function showSliders(sheet: Sheet, onSlide: (setting: Setting) => void): void {
  const settings = settingsIn(sheet.parameters);
  const template = element<HTMLTemplateElement>("slider");
  element("sliders").replaceChildren(...settings.map(({ name, value, unit, low, high }, k) => {
    const row = template.content.cloneNode(true) as DocumentFragment;
    const [slider, shown] = [row.querySelector("input")!, row.querySelector("output")!];
    row.querySelector("span")!.textContent = slider.ariaLabel = name;
    const step = 10 ** Math.floor(Math.log10((high - low || 1) / SLIDER_POSITIONS * 2));
    Object.assign(slider, { min: low, max: high, step, value });
    shown.textContent = `${value} ${unit}`;
    slider.addEventListener("input", () => {
      settings[k] = { ...settings[k], value: slider.valueAsNumber };
      shown.textContent = `${slider.value} ${unit}`;
      element<Field>("parameters").value = settingsText(settings);
      onSlide(settings[k]);
    });
    return row;
  }));
}
