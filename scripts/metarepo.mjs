#!/usr/bin/env node
// Runs any command with this workspace's own runtime. There is nothing to install.
import { runInWorkspace } from './runtime/cli.mjs';

await runInWorkspace(import.meta.url, process.argv.slice(2));
