import { useEffect, useState } from "preact/hooks";

/** `#/plants/<plant>/<screen>/<id>`. Notifications and Grafana link to these, so they never change. */
export interface Route {
  plant?: string;
  screen?: string;
  id?: string;
}

export function linkTo(plant: string, ...further: string[]): string {
  return `#/plants/${[plant, ...further].filter(Boolean).map(encodeURIComponent).join("/")}`;
}

function routeOf(hash: string): Route {
  const [, root, plant, screen, id] = hash.split("/").map(decoded);
  return root === "plants" ? { plant, screen, id } : {};
}

function decoded(part: string): string | undefined {
  try {
    return decodeURIComponent(part) || undefined;
  } catch {
    return part;
  }
}

export function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  return routeOf(hash);
}
