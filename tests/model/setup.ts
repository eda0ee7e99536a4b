import { onTestFinished } from 'vitest';
import { type Files, type Folder, PROJECT } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';
import { MockService } from './mock-service.js';

export const KEY = 'dummy-key-for-the-mock';
export const MODEL_ENV = { ANTHROPIC_API_KEY: KEY, OPENAI_API_KEY: KEY, METAREPO_PACKAGES: PROJECT };

export async function mockService() {
  const service = await new MockService().start();
  onTestFinished(() => service.close());
  return service;
}

export function useModel(workspace: Folder, service: MockService, settings: object = {}) {
  return workspace.withEnv(MODEL_ENV).configure({ model: { runner: 'openai', name: 'mock', baseUrl: service.url, ...settings } });
}

/** A team's own prompts. Each is shown `<name>.txt`, and its instructions are `ASK <name>`. The values are their contexts. */
export function promptFiles(prompts: Record<string, string[]>): Files {
  const entries = Object.entries(prompts).map(([name, context]) => ({
    name,
    file: `${name}.md`,
    context: context.map((val) => ({ type: 'step', val })),
  }));
  const files = Object.keys(prompts).map((name) => [
    `.ai/prompts/${name}.md`,
    `---\nversion: 1\nfiles: [${name}.txt]\nfacts: []\n---\nASK ${name}\n`,
  ]);
  return { '.ai/prompts/base_prompts.json': { processing_order: entries }, ...Object.fromEntries(files) };
}

/** The prompts that were asked since the last look, as sorted `repo:prompt`. */
export const asked = (service: MockService) =>
  service
    .take()
    .map(({ repo, task }) => `${repo}:${/ASK (\S+)/.exec(task)?.[1]}`)
    .sort();

/** A workspace whose model is a mock. Without `prompts` it gets the shipped ones. */
export async function modelWorkspace(
  repos: Record<string, Files | undefined>,
  prompts?: Record<string, string[]>,
  settings: object = {},
  ...flags: string[]
) {
  const box = sandbox();
  const service = await mockService();
  for (const [name, files] of Object.entries(repos)) box.remote(name, files);
  const ws = useModel(await box.workspace({ apps: Object.keys(repos) }, ...flags), service, settings);
  return { box, service, ws: ws.write(prompts ? promptFiles(prompts) : {}) };
}
