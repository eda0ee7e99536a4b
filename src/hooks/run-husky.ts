// husky acts on the working directory and inherits the environment, so it gets a process of its own.
import husky from 'husky';
import { errorInfo } from '../support/errors.js';

try {
  const complaint = husky(process.argv[2]);
  process.stderr.write(complaint);
  process.exitCode = complaint ? 1 : 0;
} catch (error) {
  process.stdout.write(JSON.stringify(errorInfo(error)));
}
