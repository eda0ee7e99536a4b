import Handlebars from 'handlebars';
import { markdownCode, markdownText } from './markdown.js';

const helpers = {
  text: (value: unknown): string => markdownText(String(value ?? '')),
  code: (value: unknown): string => markdownCode(String(value ?? '')),
  json: (value: unknown): string => JSON.stringify(value),
};

/** Handlebars with no HTML escaping. Users' text goes through `{{text …}}`, `{{code …}}` or `{{json …}}`. */
export function renderTemplate(template: string, data: object): string {
  return Handlebars.compile(template, { noEscape: true })(data, { helpers });
}
