// Carries the keyboard's place over to the next page.

const KEY = "focus";

export const keepFocusOn = (selector) => sessionStorage.setItem(KEY, selector);

export function keptFocus() {
  const selector = sessionStorage.getItem(KEY);
  sessionStorage.removeItem(KEY);
  const element = selector && document.querySelector(selector);
  if (element?.tabIndex < 0) element.tabIndex = -1;
  return element;
}
