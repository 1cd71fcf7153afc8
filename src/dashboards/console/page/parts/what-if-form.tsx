import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Protection, WhatIf } from "../../../../plant/protection.ts";
import { HOUR } from "../../../../plant/time.ts";
import { isActive } from "../record/alarms.ts";
import type { Scene } from "../scene.ts";
import { capitalised, PROTECTION_LABELS, span } from "../wording.ts";

const percent = (factor: number): string => `${Math.round(100 * factor)} %`;

export function changeLabel({ hours, air, flow, divert }: WhatIf): string {
  const parts = [
    air !== undefined && `air at ${percent(air)}`,
    flow !== undefined && `flow at ${percent(flow)}`,
    divert && PROTECTION_LABELS[divert].name.toLowerCase(),
  ];
  return `${capitalised(parts.filter(Boolean).join(", ") || "the same")} for ${span(hours * HOUR)}`;
}

interface FormProps {
  scene: Scene;
  working: boolean;
  onAsk(change: WhatIf): void;
}

export function WhatIfForm({ scene: { plant, record }, working, onAsk }: FormProps): JSX.Element {
  const [settings, setSettings] = useState({ air: 1, flow: 1, hours: 6 });
  const { calamityBasin, sludgeStorage, bypass } = plant.protection;
  const diversions = [calamityBasin && "calamity-basin", sludgeStorage && "sludge-storage", bypass && "bypass"].filter(
    Boolean,
  ) as Protection[];
  const poisoned = [...record.alarms.values()].some((alarm) => alarm.kind === "toxicity" && isActive(alarm));

  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const fields = new FormData(event.currentTarget as HTMLFormElement);
    const { air, flow, hours } = settings;
    if (working) return;
    onAsk({
      hours,
      air: air === 1 ? undefined : air,
      flow: flow === 1 ? undefined : flow,
      divert: (fields.get("divert") as Protection | null) || undefined,
      loadHours: Number(fields.get("loadHours")) || undefined,
    });
  };
  const slider = (
    name: keyof typeof settings,
    label: string,
    [min, max, step]: number[],
    text: string,
  ): JSX.Element => (
    <label class="slider">
      {label} <strong aria-hidden="true">{text}</strong>
      <input
        {...{ min, max, step }}
        type="range"
        value={settings[name]}
        aria-valuetext={text}
        onInput={({ currentTarget }) => setSettings({ ...settings, [name]: Number(currentTarget.value) })}
      />
    </label>
  );
  return (
    <form class="card" onSubmit={submit}>
      {plant.tanks.some(({ aerated }) => aerated) && slider("air", "Air", [0, 2, 0.05], percent(settings.air))}
      {plant.influent && !plant.batch && slider("flow", "Flow", [0, 2, 0.05], percent(settings.flow))}
      {diversions.length > 0 && (
        <label>
          Protect the sludge
          <select name="divert">
            <option value="">No</option>
            {diversions.map((each) => (
              <option key={each} value={each}>
                {PROTECTION_LABELS[each].name}
              </option>
            ))}
          </select>
        </label>
      )}
      {slider("hours", "For", [1, 48, 1], span(settings.hours * HOUR))}
      {poisoned && (
        <label>
          Hours that the toxic load lasts, if known
          <input name="loadHours" type="number" min={0.25} max={168} step="any" />
        </label>
      )}
      <button type="submit" class="primary" aria-disabled={working}>
        {working ? "Working…" : "Work it out"}
      </button>
      <p class="remarks">This changes nothing in the plant.</p>
    </form>
  );
}
