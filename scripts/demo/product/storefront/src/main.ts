import { loadUser } from './api.js';

document.body.textContent = `Welcome back, ${(await loadUser('me')).name}.`;
