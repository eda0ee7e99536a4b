#!/usr/bin/env node
import { runInstalled } from './main.js';

await runInstalled(process.argv.slice(2));
