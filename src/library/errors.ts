import { SolverError } from "../model/solver/integrator.ts";
import { InputError } from "../plant/input-error.ts";

/** A model that cannot be solved is bad input, as it is to the commands. So callers need to know only one error. */
export function forCaller(error: unknown): unknown {
  return error instanceof SolverError ? new InputError(error.message, { cause: error }) : error;
}
