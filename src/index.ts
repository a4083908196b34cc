export type { Report } from './analysis/report.js';
