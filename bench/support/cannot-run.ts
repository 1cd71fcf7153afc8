/** A benchmark lacks something that it needs. The others still run. */
export class CannotRun extends Error {
  override readonly name = "CannotRun";
}
