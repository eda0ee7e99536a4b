export { type AddConnectorsResult, addConnectors, type ConnectorsOptions, removeConnectors } from './manage.js';
