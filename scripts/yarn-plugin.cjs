// Lets Yarn 2 and later run this workspace's scripts with no install and no lockfile.
// A lockfile here would make tools inside the clones mistake this folder for their project.
const { spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const path = require('node:path');

const SCRIPTS = { setup: 'setup-workspace.mjs', update: 'update-workspace.mjs', metarepo: 'metarepo.mjs' };

function nearestProject(folder) {
  const isProject = existsSync(path.join(folder, 'package.json')) || folder === path.dirname(folder);
  return isProject ? folder : nearestProject(path.dirname(folder));
}

module.exports = {
  name: 'metarepo',
  factory(requireFromYarn) {
    // Yarn also loads this plugin inside the clones, whose own scripts must keep their names.
    if (nearestProject(process.cwd()) !== path.dirname(__dirname)) return {};
    const { Command, Option } = requireFromYarn('clipanion');
    const commands = Object.entries(SCRIPTS).map(
      ([name, script]) =>
        class extends Command {
          static paths = [[name], ['run', name]];
          args = Option.Proxy();
          async execute() {
            return spawnSync(process.execPath, [path.join(__dirname, script), ...this.args], { stdio: 'inherit' }).status ?? 1;
          }
        },
    );
    return { commands };
  },
};
