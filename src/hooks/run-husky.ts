// husky acts on the working directory and inherits the environment, so it gets a process of its own.
import husky from 'husky';

const complaint = husky(process.argv[2]);
process.stderr.write(complaint);
process.exitCode = complaint ? 1 : 0;
