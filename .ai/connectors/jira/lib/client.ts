import { readSettings, type Settings } from '../../shared/config.js';
import type { Context } from '../../shared/context.js';
import { badInput, ConnectorError, unless } from '../../shared/errors.js';
import { basicAuth, Http } from '../../shared/http.js';
import { JIRA } from '../../shared/services.js';
import type { Reply } from '../../shared/transport.js';
import { adfToMarkdown } from './adf-to-markdown.js';
import { adfToWiki } from './adf-to-wiki.js';
import { type AdfNode, markdownToAdf } from './markdown-to-adf.js';
import { wikiToAdf } from './wiki-to-adf.js';

const LONGEST_TEXT = 32_767;

/** ADF on Cloud, and wiki markup on Data Center. */
export type RichText = AdfNode | string | null | undefined;

export interface Jira {
  http: Http;
  settings: Settings;
  isCloud: boolean;
  urlOf(key: string): string;
}

export const KEY_FLAG = { type: 'string', required: true, summary: "The issue's key, such as SHOP-7, or its URL" } as const;

export function issueKey(text: string): string {
  const key = /(?:^|\/browse\/|selectedIssue=)([a-z][a-z\d_]*-\d+)(?:$|[?#&/])/i.exec(text.trim())?.[1];
  if (key) return key.toUpperCase();
  throw badInput(`"${text.slice(0, 60)}" is not an issue key.`, 'Give one such as SHOP-7.');
}

export const jqlValue = (text: string): string => `"${text.replace(/[\\"]/g, '\\$&').replace(/\p{Cc}/gu, ' ')}"`;

/** For the ~ operator, which has a syntax of its own inside the string. Punctuation is not indexed anyway. */
export function jqlPhrase(text: string): string {
  const words = text.replace(/[-+&|!(){}[\]^~*?\\:/"'\s\p{Cc}]+/gu, ' ').trim();
  if (!words) throw badInput('The text to search for has no words.');
  return jqlValue(`"${words}"`);
}

export const asDocument = (text: RichText): AdfNode => (typeof text === 'object' && text ? text : wikiToAdf(text ?? ''));
export const fromRichText = (text: RichText): string => adfToMarkdown(asDocument(text));

export function toRichText({ isCloud }: Jira, markdown: string): AdfNode | string {
  if (markdown.length > LONGEST_TEXT) throw badInput(`Jira takes at most ${LONGEST_TEXT} characters.`, 'Shorten the text.');
  return isCloud ? markdownToAdf(markdown) : adfToWiki(markdownToAdf(markdown));
}

function checkLogin(settings: Settings, { headers }: Reply): void {
  // Jira can treat a dead token as an anonymous visitor, and answer 200 with no issues.
  const reason = headers.get('x-authentication-denied-reason') ?? headers.get('x-seraph-loginreason') ?? '';
  if (!/FAILED|DENIED|CAPTCHA/i.test(reason)) return;
  const hint = /CAPTCHA/i.test(reason) ? 'Log in once in a browser.' : `Renew ${settings.placeOf('token')}.`;
  throw new ConnectorError('unauthorized', 'Jira did not accept the login: it has expired, is wrong, or is blocked.', hint);
}

async function isCloudSite(context: Context, settings: Settings, site: string): Promise<boolean> {
  const deployment = settings.text('deployment');
  if (deployment && !['cloud', 'datacenter'].includes(deployment))
    throw settings.invalid('deployment', 'must be cloud or datacenter');
  if (deployment) return deployment === 'cloud';
  if (/\.(atlassian\.(net|com)|jira\.com)$/.test(new URL(site).hostname)) return true;
  if (!settings.text('email')) return false;
  // Cloud can have a custom domain, and Data Center users often fill in an email too.
  const asked = new Http(context, settings, { baseUrl: site, headers: {} }).get<{ deploymentType?: string }>(
    '/rest/api/2/serverInfo',
  );
  const info = await unless(['not-found', 'unauthorized', 'forbidden', 'rejected', 'redirected', 'bad-reply'], asked);
  return (info?.deploymentType ?? 'Cloud') === 'Cloud';
}

export async function connect(context: Context): Promise<Jira> {
  const settings = readSettings(context, JIRA);
  const site = settings.url().replace(/\/rest\/api\/\w+$/, '');
  const token = settings.require('token');
  const isCloud = await isCloudSite(context, settings, site);
  const http = new Http(context, settings, {
    baseUrl: `${site}/rest/api/${isCloud ? 3 : 2}`,
    headers: { authorization: isCloud ? basicAuth(context, settings.require('email'), token) : `Bearer ${token}` },
    check: (reply) => checkLogin(settings, reply),
  });
  const browseUrl = settings.text('browseUrl') ? settings.url('browseUrl') : site;
  return { http, settings, isCloud, urlOf: (key) => `${browseUrl}/browse/${key}` };
}

/** Who the credentials belong to. */
export async function whoAmI(context: Context): Promise<string> {
  const { http } = await connect(context);
  const { displayName, name, accountId } = await http.get<Record<string, string>>('/myself');
  const user = displayName ?? name ?? accountId;
  if (!user) throw http.unexpected('no account');
  return user;
}
