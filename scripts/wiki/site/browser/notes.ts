import { quoteAt } from "../anchor.ts";
import { all, closest, fetchDocument, one, recall } from "./dom.ts";
import { anchorThreads, selectedSpan } from "./highlights.ts";

// The server writes all notes as markup. This sends what a reader types, then takes that markup anew.

interface Sending {
  method: "POST" | "PATCH" | "DELETE";
  id?: string;
  fields?: object;
}

const article = one("article");
const section = one(".notes");
/** What each form is for, where that is more than a new comment. */
const purposes = new WeakMap<HTMLFormElement, Sending>();

const claimedName = (): string => recall("author") || "anonymous";

function decorate(): void {
  if (article) anchorThreads(article);
  const hasSignIn = one(".account") !== null;
  for (const own of all("[data-own]")) own.hidden = !hasSignIn && own.dataset.own !== claimedName();
}

async function send(kind: string, { method, id, fields }: Sending, typed: object = {}): Promise<void> {
  const response = await fetch(`/api/${kind}/${section?.dataset.page}${id ? `/${encodeURIComponent(id)}` : ""}`, {
    method,
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ author: claimedName(), ...fields, ...typed }),
  });
  if (!response.ok) throw new Error((await response.json()).error);
  const fresh = one("[data-threads]", await fetchDocument(location.href));
  if (fresh) one("[data-threads]")?.replaceWith(fresh);
  closePopover();
  decorate();
}

function newForm(kind: string, purpose: Sending, body = "", visibility?: string): HTMLFormElement {
  const blanks = kind === "annotations" ? one<HTMLTemplateElement>(".notes template")?.content : section;
  const form = all<HTMLFormElement>(".note-form", blanks ?? document)
    .at(-1)
    ?.cloneNode(true) as HTMLFormElement;
  const fill = (name: string, value?: string): void => {
    const field = one<HTMLInputElement>(`[name=${name}]`, form);
    if (field && value !== undefined) field.value = value;
  };
  fill("body", body);
  fill("author", recall("author") ?? "");
  fill("visibility", visibility);
  purposes.set(form, purpose);
  return form;
}

async function submit(form: HTMLFormElement): Promise<void> {
  const [button, error, body] = [
    one<HTMLButtonElement>("[type=submit]", form),
    one(".error", form),
    one<HTMLTextAreaElement>("textarea", form),
  ];
  if (!button || !error || !body) return;
  button.disabled = true;
  try {
    await send(
      form.dataset.kind ?? "",
      purposes.get(form) ?? { method: "POST" },
      Object.fromEntries(new FormData(form)),
    );
    body.value = "";
    error.hidden = true;
  } catch (failure) {
    // The reader's words stay in the form.
    error.textContent = (failure as Error).message;
    error.hidden = false;
  }
  button.disabled = false;
}

const closePopover = (): void => one(".popover")?.remove();

function openPopover(under: DOMRect, content: Element): void {
  closePopover();
  const popover = Object.assign(document.createElement("div"), { className: "popover" });
  popover.append(content);
  document.body.append(popover);
  const left = Math.min(under.left, document.documentElement.clientWidth - popover.offsetWidth - 12);
  popover.style.left = `${scrollX + Math.max(12, left)}px`;
  popover.style.top = `${scrollY + under.bottom + 8}px`;
}

const isWriting = (): boolean => Boolean(one<HTMLTextAreaElement>(".popover textarea")?.value);

function offerAnnotation(): void {
  if (!article || one(".popover textarea")) return;
  const span = selectedSpan(article);
  const place = span && getSelection()?.getRangeAt(0).getBoundingClientRect();
  if (!span || !place) {
    if (one(".popover > button")) closePopover();
    return;
  }
  const button = Object.assign(document.createElement("button"), {
    className: "button primary",
    textContent: "Annotate",
  });
  // Pressing the button must not clear the selection.
  button.addEventListener("pointerdown", (event) => event.preventDefault());
  button.addEventListener("click", (event) => {
    event.stopPropagation();
    const { exact, prefix, suffix } = quoteAt(article.textContent ?? "", span);
    const form = newForm("annotations", {
      method: "POST",
      fields: { selector: { exact, prefix, suffix }, position: span },
    });
    form.prepend(Object.assign(document.createElement("blockquote"), { textContent: exact }));
    openPopover(place, form);
    one("textarea", form)?.focus();
  });
  openPopover(place, button);
}

function act(button: HTMLElement): void {
  const note = closest(button, ".note");
  const kind = closest(button, "[data-kind]")?.dataset.kind ?? "";
  const { id, visibility } = note?.dataset ?? {};
  const { act: action, body } = button.dataset;
  if (action === "cancel") {
    if (button.closest(".popover > form")) closePopover();
    else button.closest("form")?.remove();
  } else if (action === "delete") {
    if (confirm("Delete this note?"))
      send(kind, { method: "DELETE", id }).catch((error: Error) => alert(error.message));
  } else if (note && !one("form", note)) {
    const purpose: Sending =
      action === "edit" ? { method: "PATCH", id } : { method: "POST", fields: { replies_to: id } };
    note.append(newForm(kind, purpose, body, visibility));
    one("textarea", note)?.focus();
  }
}

function onClick({ target }: MouseEvent): void {
  const [button, mark, quote] = ["[data-act]", "mark[data-note]", ".anchored .thread > blockquote"].map((part) =>
    closest(target, part),
  );
  if (button) act(button);
  else if (closest(target, ".popover") || isWriting() || getSelection()?.isCollapsed === false) return;
  else if (mark) {
    const thread = all(".anchored .note").find(({ dataset }) => dataset.id === mark.dataset.note)?.parentElement;
    if (thread) openPopover(mark.getBoundingClientRect(), thread.cloneNode(true) as Element);
  } else {
    closePopover();
    const id = quote?.parentElement && one(".note", quote.parentElement)?.dataset.id;
    all("mark[data-note]")
      .find(({ dataset }) => dataset.note === id)
      ?.scrollIntoView({ block: "center", behavior: "smooth" });
  }
}

export function startNotes(): void {
  if (!section) return;
  decorate();
  document.addEventListener("click", onClick);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && !isWriting() && closePopover());
  document.addEventListener("submit", (event) => {
    if (!closest(event.target, ".note-form")) return;
    event.preventDefault();
    void submit(event.target as HTMLFormElement);
  });
  if (!one("template", section)) return;
  let timer = 0;
  document.addEventListener("selectionchange", () => {
    clearTimeout(timer);
    timer = window.setTimeout(offerAnnotation, 150);
  });
}
