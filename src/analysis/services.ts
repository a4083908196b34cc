import type { SolverServices } from '../solver/services.js';
import type { Progress } from './report/report.js';

/** An analysis also says how far it has come. The prover does not, and knows nothing of reports. */
export interface AnalysisServices extends SolverServices {
  progress(progress: Progress): void;
}
