// Served notebooks that a test can look into, whether they run in the page or in a sandbox.

import { moduleText, mount, serve } from "./harness.js";

const PROBE = { code: "", probe: [["code"], (code) => eval(code)] };

/** What `moduleText` takes to give a notebook the files beside it. */
export const ATTACHED = `(main, runtime) => main.builtin("FileAttachment", runtime.fileAttachments((name) => new URL(name, import.meta.url)))`;

export const bookOf = (cells) => moduleText({ ...cells, ...PROBE }, ATTACHED);

/** Calls the function where the notebook runs, with its `<nb-notebook>` there and any arguments that JSON can hold. */
export const inside = (notebook, call, ...args) =>
  notebook.evaluate("probe", {
    code: `(${call})(document.querySelector("nb-notebook"), ...${JSON.stringify(args)})`,
  });

/** The lines that a person sees of the cells, where the notebook runs. */
export const drawn = (notebook) =>
  inside(notebook, (element) =>
    element.innerText
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean),
  );

/** Changes the first control as a person would. */
export const move = (notebook, value) =>
  inside(
    notebook,
    (element, value) => {
      const control = Object.assign(element.querySelector("input"), { value });
      control.dispatchEvent(new Event("input", { bubbles: true }));
    },
    value,
  );

/** `SRC` in the markup stands for the attributes that name the notebook. It has not settled yet. */
export async function mountServed(markup, cells, { files, properties } = {}) {
  const folder = await serve({ "index.js": bookOf(cells), ...files });
  return { ...mount(markup.replaceAll("SRC", `src="${folder}" cdn="/npm/"`), undefined, properties), folder };
}

export async function sandboxed(children, cells, options = {}) {
  const markup = `<nb-notebook id=n SRC ${options.attributes ?? "sandbox"}>${children}</nb-notebook>`;
  const mounted = await mountServed(markup, cells, options);
  await mounted.notebook.settled();
  return { ...mounted, frame: mounted.page.querySelector("iframe") };
}

export const eventOf = (target, type) =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

/** Resolves once the test passes, looking on each animation frame. */
export async function eventually(test) {
  while (!(await test())) await new Promise(requestAnimationFrame);
}
