import { RowList, Tile, withTiles } from "../simd/tile.ts";
import { type Drive, linearisationFor, type Sensitivities } from "./ode.ts";
import { ROS34PW2 } from "./ros34pw2.ts";
import type { Rosenbrock } from "./rosenbrock.ts";

const { stages, a, c, m, stageTime } = ROS34PW2;

// The blocks of the work tile: S, then each stage's increment, then the S at which a stage is evaluated.
const [S, INCREMENT, AT_STAGE] = [0, 1, stages + 1];
const WEIGHTS = [...a.map((row) => [1, ...row]), ...c.map((row) => [0, ...row]), [1, ...m]].flat();

/** Carries sensitivities through the steps of a solution, by applying the same method to S' = J S. */
export class SensitivityCarrier {
  private readonly method: Rosenbrock;
  private readonly sensitivities: Sensitivities;
  private readonly work: Tile;
  private readonly weights = new Tile(2 * stages + 1, stages + 1, WEIGHTS);
  private readonly jacobian: Tile;
  private readonly jacobianColumns: RowList;
  private readonly atStage: Float64Array;

  constructor(method: Rosenbrock, sensitivities: Sensitivities) {
    const { f } = method;
    this.method = method;
    this.sensitivities = sensitivities;
    this.atStage = linearisationFor(f);
    this.work = new Tile((stages + 2) * f.size, sensitivities.columns, sensitivities.values);
    this.jacobian = new Tile(1, this.atStage.length);
    this.jacobianColumns = new RowList(f.pattern.column);
  }

  /** Follows the step that the method has just tried. */
  carry(drive: Drive, t: number, h: number): void {
    const { method, work, weights, jacobian, atStage } = this;
    const { f } = method;
    const n = f.size;
    const { rowStart } = f.pattern;
    withTiles(() => {
      const solve = method.lu.forTiles();
      for (let i = 0; i < stages; i++) {
        if (i > 0) {
          f.linearise(method.stageState[i], drive.u, drive.slope, t + stageTime[i] * h, atStage);
          work.combineBlocks(n, AT_STAGE, i + 1, weights.address(i), 0, 1);
          work.combineBlocks(n, INCREMENT + i, i + 1, weights.address(stages + i), 0, 1 / h);
        }
        jacobian.load(i === 0 ? method.atStart : atStage);
        const [first, source] = [(INCREMENT + i) * n, (i === 0 ? S : AT_STAGE) * n];
        for (let row = 0; row < n; row++) {
          const k = rowStart[row];
          const list = this.jacobianColumns.address + 4 * k;
          work.combineListed(
            first + row,
            work,
            source,
            list,
            rowStart[row + 1] - k,
            jacobian.address(0, 2 * n + k),
            Math.sign(i),
            1,
          );
        }
        solve(work, first);
      }
      work.combineBlocks(n, S, stages + 1, weights.address(2 * stages), 0, 1);
    });
  }

  store(): void {
    this.work.store(this.sensitivities.values);
  }
}
