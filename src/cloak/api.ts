export { type CloakPullOptions, type CloakPullResult, cloakPull } from './pull.js';
export { type CloakPushOptions, type CloakPushResult, cloakPush } from './push.js';
export { type CloakStatusResult, cloakStatus } from './status.js';
