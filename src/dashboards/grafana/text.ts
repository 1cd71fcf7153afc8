/** A name for a title. Grafana has no escape for `$name` or `[[name]]` there, so an invisible word joiner breaks them up. */
export const literal = (name: string): string => name.replace(/\$|\[(?=\[)/g, "$&\u2060");

/** For a provisioning file, where Grafana replaces `$NAME` from its environment. */
export const notFromEnvironment = (text: string): string => text.replaceAll("$", () => "$$");

/** A variable in a link. */
export const inUrl = (variable: string): string => `\${${variable}:percentencode}`;
