const EXTENSIONS: Record<string, string> = {
  typescript: 'ts tsx mts cts',
  javascript: 'js jsx mjs cjs',
  vue: 'vue',
  svelte: 'svelte',
  java: 'java',
  kotlin: 'kt',
  scala: 'scala',
  groovy: 'groovy',
  go: 'go',
  rust: 'rs',
  python: 'py',
  ruby: 'rb',
  csharp: 'cs',
  fsharp: 'fs',
  'visual-basic': 'vb',
  php: 'php',
  dart: 'dart',
  swift: 'swift',
  'objective-c': 'm mm',
  hcl: 'tf',
  c: 'c',
  cpp: 'cc cpp cxx',
  elixir: 'ex exs',
  shell: 'sh bash',
  protobuf: 'proto',
};

const LANGUAGES = new Map(Object.entries(EXTENSIONS).flatMap(([language, all]) => all.split(' ').map((one) => [one, language])));
const NOT_THE_PRODUCT = /(^|\/)(node_modules|vendor|third_party|dist|Pods|public|static|\.[^/]+)\/|\.(min|config)\.\w+$/;
const CHART_TEMPLATE = /(^|\/)templates\/.*\.(ya?ml|tpl)$/;

/** How many source files each language has, most first. YAML counts only in a chart's templates. */
export function countLanguages(files: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const file of files) {
    const language = CHART_TEMPLATE.test(file) ? 'yaml' : LANGUAGES.get(file.slice(file.lastIndexOf('.') + 1));
    if (language && file.includes('.') && !NOT_THE_PRODUCT.test(file)) counts.set(language, (counts.get(language) ?? 0) + 1);
  }
  return new Map([...counts].sort(([, a], [, b]) => b - a));
}
