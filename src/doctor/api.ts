export { type DoctorOptions, type DoctorResult, doctor, type ReportedFinding } from './doctor.js';
