export { type ImportHostedOptions, importHostedRepos } from './import-hosted.js';
export { type AddConnectorsResult, addConnectors, type ConnectorsOptions, removeConnectors } from './manage.js';
