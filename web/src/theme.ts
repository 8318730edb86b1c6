// Dark or light: the system's choice, until the user makes one.

const KEY = "pp2crn theme";
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function apply(): void {
  let chosen: string | null = null;
  try {
    chosen = localStorage.getItem(KEY);
  } catch {
    // Storage may be forbidden.
  }
  document.documentElement.dataset.theme = chosen ?? (prefersDark.matches ? "dark" : "light");
}

export function followTheme(button: HTMLElement): void {
  apply();
  prefersDark.addEventListener("change", apply);
  button.onclick = () => {
    const { dataset } = document.documentElement;
    dataset.theme = dataset.theme === "dark" ? "light" : "dark";
    try {
      localStorage.setItem(KEY, dataset.theme);
    } catch {
      // The choice then lasts for this visit.
    }
  };
}
