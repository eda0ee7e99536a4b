export { type AddCiOptions, addCi, type CiJob } from './add-ci.js';
