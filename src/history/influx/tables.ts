export const INFLUX_TABLES = "";
