import { checkLayout } from "./layout.ts";
import { occasionalSensors, respirometerFault } from "./respirometer.ts";
import { type PlantSettings, plantSchema, sensorsSchema } from "./schema.ts";
import { type Sensor, toSensor } from "./sensor.ts";
import { YamlFile } from "./yaml-file.ts";

/** A plant file, read and checked. Quantities are in internal units. */
export interface Plant extends Omit<PlantSettings, "sensors"> {
  file: YamlFile;
  sensors: ReadonlyMap<string, Sensor>;
}

export type Tank = Plant["tanks"][number];
export type Aeration = NonNullable<Tank["aeration"]>;
export type Cycle = NonNullable<Plant["cycle"]>;
export type Settler = NonNullable<Plant["settler"]>;

export function readPlant(path: string): Plant {
  return parsePlant(YamlFile.read(path));
}

export function parsePlant(file: YamlFile): Plant {
  const listed = file.parse(sensorsSchema);
  const sensors = new Map(
    Object.entries(listed.sensors).map(([name, entry]) => [name, toSensor(file, listed.name, name, entry)]),
  );
  const units = new Map([...sensors].map(([name, { unit }]) => [name, unit]));
  const plant = { ...file.parse(plantSchema(units)), file, sensors };
  checkLayout(plant);
  if (plant.respirometer) {
    const fault = respirometerFault(plant.respirometer);
    if (fault) file.fail(["respirometer"], fault);
    for (const name of occasionalSensors(plant.respirometer)) (sensors.get(name) as Sensor).every ??= "irregular";
  }
  return plant;
}
