import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Order, Scene } from "../scene.ts";

interface OrderFormProps {
  act: NonNullable<Scene["act"]>;
  label: string;
  primary?: boolean;
  order(fields: FormData): Order;
  /** What the form says once the order is in the log. The twin's answer comes as an event. */
  sent?: string;
  children?: ComponentChildren;
}

/** Sends one of an operator's actions, and tells of a failure in place. */
export function OrderForm({ act, label, primary, order, sent, children }: OrderFormProps): JSX.Element {
  const [state, setState] = useState<{ sending?: true; done?: true; fault?: string }>({});
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (state.sending) return;
    setState({ sending: true });
    act(order(new FormData(event.currentTarget as HTMLFormElement))).then(
      () => setState({ done: true }),
      (error) => setState({ fault: error.message }),
    );
  };
  return (
    <form class="order" onSubmit={submit}>
      {children}
      <button type="submit" class={primary ? "primary" : ""} aria-disabled={state.sending}>
        {label}
      </button>
      {state.done && <output class="muted">{sent ?? "Sent."}</output>}
      {state.fault && (
        <p class="fault" role="alert">
          Not done: {state.fault}
        </p>
      )}
    </form>
  );
}
