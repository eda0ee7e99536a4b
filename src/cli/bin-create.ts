#!/usr/bin/env node
import { runInstalled } from './main.js';

const words = process.argv.slice(2);
await runInstalled(words[0] === '--version' ? words : ['create', ...words]);
