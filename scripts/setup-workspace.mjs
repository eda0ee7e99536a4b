#!/usr/bin/env node
// Installs the git hooks, clones the repos that are missing and writes the generated files.
import { runInWorkspace } from './runtime/cli.mjs';

await runInWorkspace(import.meta.url, ['setup', ...process.argv.slice(2)]);
