// Reading forms, whose limits are declared in the markup.

export function field<Type extends HTMLElement = HTMLInputElement>(
  form: HTMLFormElement,
  name: string,
): Type {
  return form.elements.namedItem(name) as unknown as Type;
}

export function setChoices(form: HTMLFormElement, name: string, labels: readonly string[]): void {
  field<HTMLSelectElement>(form, name).replaceChildren(...labels.map((label) => new Option(label, label)));
}

/** The number in a field, or NaN if it is optional and empty. A value outside its limits throws. */
export function readNumber(form: HTMLFormElement, name: string): number {
  const input = field(form, name);
  input.setAttribute("aria-invalid", `${!input.validity.valid}`);
  if (input.validity.valid) return input.valueAsNumber;
  const kind = input.step === "any" ? "a number" : "a whole number";
  throw new Error(
    `${input.labels?.[0].textContent?.trim()} must be ${kind} from ${input.min} to ${input.max}.`,
  );
}
