import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import icon from "../icon.svg";

/** `title` goes to the browser's tab, where it can be read from another window. */
export function Header({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  useEffect(() => {
    document.title = `${title} · sludgetwin`;
  }, [title]);
  return (
    <header>
      <a class="brand" href="#/" aria-label="sludgetwin: all plants">
        <img src={icon} alt="" width={26} height={26} />
        <span>sludgetwin</span>
      </a>
      {children}
    </header>
  );
}
