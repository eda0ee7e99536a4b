export const RULES_FOLDER = '.ai/rules';
