import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Banner } from "./banner.tsx";
import { useService } from "./connection.ts";
import icon from "./icon.svg";
import { PlantScreen } from "./plant-screen.tsx";

export function App(): JSX.Element {
  const service = useService();
  const { plants, link } = service;
  const [chosen, setChosen] = useState(new URLSearchParams(location.search).get("plant"));
  const plant = plants.find(({ name }) => name === chosen) ?? plants.at(0);
  const choose = (name: string): void => {
    history.replaceState(null, "", `?${new URLSearchParams({ plant: name })}`);
    setChosen(name);
  };
  return (
    <>
      <header>
        <img src={icon} alt="" width={26} height={26} />
        <span class="muted">sludgetwin</span>
        {plants.length > 1 ? (
          <select aria-label="Plant" value={plant?.name} onChange={(event) => choose(event.currentTarget.value)}>
            {plants.map(({ name }) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        ) : (
          <strong>{plant?.name}</strong>
        )}
      </header>
      {plant ? (
        <PlantScreen key={plant.name} plant={plant} service={service} />
      ) : (
        <main>
          <Banner link={link} />
        </main>
      )}
    </>
  );
}
