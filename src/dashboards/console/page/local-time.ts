type Format = (time: number) => string;

/** Times as the plant's own clocks show them, wherever the browser is. */
export interface LocalTime {
  zone: string;
  clock: Format;
  day: Format;
  month: Format;
  full: Format;
  /** With the year. */
  dated: Format;
}

export function localTime(zone: string): LocalTime {
  const format = (options: Intl.DateTimeFormatOptions): Format =>
    new Intl.DateTimeFormat("en-GB", { ...options, timeZone: zone }).format;
  const clock = format({ hour: "2-digit", minute: "2-digit" });
  const day = format({ day: "numeric", month: "short" });
  const month = format({ month: "short", year: "numeric" });
  const weekday = format({ weekday: "short" });
  const date = format({ day: "numeric", month: "short", year: "numeric" });
  return {
    ...{ zone, clock, day, month },
    full: (time) => `${weekday(time)} ${day(time)}, ${clock(time)}`,
    dated: (time) => `${date(time)}, ${clock(time)}`,
  };
}
