export const INCIDENT_TABLES = "";
