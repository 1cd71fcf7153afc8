import { EstimationError } from "../estimator/horizon/problem.ts";
import { SolverError } from "../model/solver/integrator.ts";

/** Runs `work`, and gives the reason if the numbers defeat it. */
export function numericalFault(work: () => unknown): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof SolverError || error instanceof EstimationError) return error.message;
    throw error;
  }
}
