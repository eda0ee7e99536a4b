#!/usr/bin/env node
// Fast-forwards every clean clone. The git hooks do the same after each pull.
import { runInWorkspace } from './runtime/cli.mjs';

await runInWorkspace(import.meta.url, ['update', ...process.argv.slice(2)]);
