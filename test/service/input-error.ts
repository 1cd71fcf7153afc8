import { expect } from "vitest";

/** Matches the error that a command reports with status 2. */
export const inputError = (pattern) =>
  expect.objectContaining({ name: "InputError", message: expect.stringMatching(pattern) });
