import { type DashboardLink, DashboardLinkType } from "@grafana/grafana-foundation-sdk/dashboard";

/** An address that starts with `/` is another dashboard. Any other opens beside Grafana. */
export function link(title: string, url: string): DashboardLink {
  const isInside = url.startsWith("/");
  return {
    ...{
      title,
      url,
      type: DashboardLinkType.Link,
      icon: isInside ? "dashboard" : "external link",
      tooltip: "",
      tags: [],
    },
    ...{ asDropdown: false, targetBlank: !isInside, includeVars: false, keepTime: false },
  };
}

export const plantInConsole = (console: string, plant: string): string => `${console}/#/plants/${plant}`;

export const incidentsInConsole = (console: string, plant: string): string =>
  `${plantInConsole(console, plant)}/incidents`;
