import { gitAnswer, gitComplaint, tryGit } from '../../git/run.js';
import { joinUrl, remoteOfClone } from '../clone-facts.js';
import { type Format, isTrue, type Manifest } from '../manifest.js';

/** Git reads its own syntax. It is given the decoded text, and may include no other file. */
async function readSections(manifest: Manifest, text: string): Promise<Map<string, Record<string, string>>> {
  const result = await tryGit(manifest.folder, ['config', '-z', '--no-includes', '--file', '-', '--list'], { input: text });
  if (!result.ok) {
    const line = /line (\d+)/.exec(result.stderr)?.[1];
    throw line ? manifest.error("this is not git's config syntax", Number(line)) : manifest.error(gitComplaint(result));
  }
  const sections = new Map<string, Record<string, string>>();
  for (const entry of result.stdout.split('\0')) {
    const [, name, key = '', value = 'true'] = /^submodule\.(.+)\.([^.\n]+)(?:\n([\s\S]*))?$/.exec(entry) ?? [];
    if (name !== undefined) sections.set(name, { ...sections.get(name), [key]: value });
  }
  return sections;
}

/** The file does not hold the pinned commits. The superproject's index does. */
async function readPins(folder: string): Promise<Map<string, string>> {
  const staged = (await gitAnswer(folder, ['ls-files', '-z', '--stage'])) ?? '';
  return new Map([...staged.matchAll(/(?:^|\0)160000 (\w+) \d\t([^\0]+)/g)].map(([, commit = '', file = '']) => [file, commit]));
}

export const gitmodules: Format = {
  isAnchored: true,
  async read(manifest, text) {
    const [sections, pins, origin, current] = await Promise.all([
      readSections(manifest, text),
      readPins(manifest.folder),
      remoteOfClone(manifest.folder),
      gitAnswer(manifest.folder, ['symbolic-ref', '--quiet', '--short', 'HEAD']),
    ]);
    for (const [name, section] of sections) {
      const { path: folder, url, branch: written, shallow } = section;
      const branch = written === '.' ? current : written || undefined;
      const pin = pins.get(folder ?? '');
      manifest.loseOthers(section, ['path', 'url', 'branch', 'shallow'], name);
      if (branch && pin) manifest.lose('the pinned commit, since a repo follows either a branch or a pin', name);
      if (!branch && !pin) manifest.lose('the pinned commit, which only a checkout of the superproject knows', name);
      manifest.add({
        name,
        folder: folder ?? name,
        url: url && /^\.\.?\//.test(url) ? joinUrl(origin ?? manifest.folder, url) : url,
        branch: branch ?? pin,
        depth: isTrue(shallow) ? 1 : undefined,
        skip: folder ? undefined : 'it has no "path"',
      });
    }
  },
};
