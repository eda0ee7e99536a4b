/** Apart from the readers, so that listing them loads none. */
export const FORMAT_IDS = ['mani', 'meta', 'gitmodules', 'vcstool', 'repo', 'code-workspace', 'repos-yaml', 'registry'] as const;
export type FormatId = (typeof FORMAT_IDS)[number];
