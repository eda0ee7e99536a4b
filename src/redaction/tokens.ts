import { credential, type Match, matchAt } from './rule.js';
import type { Source } from './source.js';
import { looksRandom } from './values.js';

/** A provider's token: the rule, the patterns of its prefix and of the rest, and whether the prefix is public and stays. */
type TokenFormat = [rule: string, prefix: string, rest: string, keepsPrefix?: true];

const alnum = (least: number): string => `[A-Za-z0-9]{${least},4096}`;
const urlSafe = (least: number): string => `[\\w-]{${least},8192}`;
const base64 = (least: number): string => `[A-Za-z0-9+/]{${least},16384}={0,2}`;
const hex = (count: number): string => `[0-9a-fA-F]{${count}}(?![0-9A-Za-z])`;

/** The first row that matches wins, so a longer prefix goes before a shorter one. */
export const TOKEN_FORMATS: readonly TokenFormat[] = [
  ['1password-token', 'ops_eyJ', '[\\w+/=-]{100,8192}'],
  ['age-key', 'AGE-SECRET-KEY-1', '[0-9A-Z]{58}'],
  ['alibaba-key', 'LTAI', '[A-Za-z0-9]{12,20}(?![A-Za-z0-9+/])'],
  ['anthropic-key', 'sk-ant-', urlSafe(24)],
  ['artifactory-token', 'AKCp|cmVmdGtu', alnum(56)],
  ['atlassian-token', 'ATATT3|ATCTT3', '[\\w=-]{60,1024}'],
  ['aws-access-key', 'AKIA|ASIA|ABIA|ACCA', '[A-Z0-9]{16}(?![A-Za-z0-9])'],
  ['aws-bedrock-key', 'ABSK', base64(100)],
  ['azure-storage-key', 'AccountKey=|SharedAccessKey=', base64(40), true],
  ['buildkite-token', 'bkua_', hex(40)],
  ['circleci-token', 'CCIPAT_|CCIPRJ_', urlSafe(40)],
  ['databricks-token', 'dapi', `${hex(32)}(?:-\\d)?`],
  ['digitalocean-token', 'do[opr]_v1_', hex(64)],
  ['discord-webhook', 'discord(?:app)?\\.com/api/webhooks/', '\\d{10,24}/[\\w-]{40,100}', true],
  ['docker-token', 'dckr_[po]at_', urlSafe(24)],
  ['doppler-token', 'dp\\.(?:pt|st|sa|ct)\\.', `(?:[\\w-]{1,40}\\.)?${alnum(40)}`],
  ['figma-token', 'figd_', urlSafe(36)],
  ['flyio-token', 'fo1_|fm[12][ar]?_', '[\\w+/=-]{43,8192}'],
  ['github-token', 'gh[pousr]_', `${alnum(30)}(?:_[\\w.-]{20,2048})?`],
  ['github-token', 'github_pat_', '\\w{40,255}'],
  ['gitlab-token', 'gl(?:pat|dt|rt|ptt|ft|cbt|oas|soat|imt|agent|ffct)-|GR1348941', `${urlSafe(20)}(?:\\.[0-9a-z]{2,12}){0,2}`],
  ['google-api-key', 'AIza', urlSafe(35)],
  ['google-oauth-secret', 'GOCSPX-', urlSafe(24)],
  ['google-oauth-token', 'ya29\\.', `(?:[a-z]\\.)?${urlSafe(30)}`],
  ['grafana-token', 'glsa_|glc_', '[\\w+/=]{32,1024}'],
  ['groq-key', 'gsk_', alnum(48)],
  ['heroku-key', 'HRKU-', urlSafe(36)],
  ['huggingface-token', 'hf_|api_org_', alnum(34)],
  ['jwt', 'eyJ', '[\\w-]{8,2048}={0,2}\\.[\\w-]{0,16384}={0,2}(?:\\.[\\w-]{0,16384}){1,3}(?<!\\.)'],
  ['jwt', 'eyJ', '[\\w-]{8,2048}\\.eyJ[\\w-]{4,16384}'],
  ['linear-key', 'lin_api_|lin_oauth_', alnum(32)],
  ['mailgun-key', 'key-', hex(32)],
  ['netlify-token', 'nfp_', alnum(36)],
  ['newrelic-key', 'NRAK-|NRII-|NRJS-', urlSafe(19)],
  ['notion-token', 'ntn_', alnum(40)],
  ['npm-token', 'npm_', alnum(36)],
  ['nuget-key', 'oy2', '[a-z0-9]{43}(?![A-Za-z0-9])'],
  ['openrouter-key', 'sk-or-v1-', hex(64)],
  ['openai-key', 'sk-', `(?:(?:proj|svcacct|admin|None)-${urlSafe(20)}|${alnum(32)})`],
  ['perplexity-key', 'pplx-', alnum(40)],
  ['planetscale-token', 'pscale_(?:tkn|pw|oauth)_', urlSafe(32)],
  ['postman-key', 'PMAK-', `[0-9a-f]{24}-${hex(34)}`],
  ['pulumi-token', 'pul-', hex(40)],
  ['pypi-token', 'pypi-Ag', urlSafe(50)],
  ['replicate-token', 'r8_', alnum(37)],
  ['rubygems-key', 'rubygems_', hex(48)],
  ['sendgrid-key', 'SG\\.', `[\\w-]{16,32}\\.${urlSafe(32)}`],
  ['sentry-token', 'sntry[su]_', '[\\w+/=]{60,1024}'],
  ['shopify-token', 'shp(?:at|ca|pa|ss)_', alnum(32)],
  ['slack-token', 'xox[abeprso]-|xapp-', '\\d[A-Za-z0-9-]{10,512}'],
  ['slack-webhook', 'hooks\\.slack\\.com/(?:services|workflows|triggers)/', '[A-Za-z0-9/]{24,200}', true],
  ['sonar-token', 'sq[uap]_', hex(40)],
  ['square-token', 'sq0(?:atp|csp)-', urlSafe(22)],
  ['stripe-key', '[sr]k_(?:live|test|prod)_', alnum(16)],
  ['stripe-webhook-secret', 'whsec_', base64(24)],
  ['supabase-key', 'sbp_|sb_secret_', urlSafe(30)],
  ['tailscale-key', 'tskey-', urlSafe(24)],
  ['teams-webhook', 'office\\.com/webhookb2/', '[\\w@/-]{60,400}', true],
  ['twilio-key', 'SK', hex(32)],
  ['vault-token', 'hv[sbr]\\.', urlSafe(24)],
  ['xai-key', 'xai-', alnum(60)],
];

/** Tokens whose mark is in the middle: the rule, the pattern before the mark, the mark, and the rest. */
const MARKED_FORMATS: readonly [rule: string, before: RegExp, mark: string, rest: string][] = [
  ['azure-client-secret', /[\w~.-]{3}[78]$/, 'Q~', '[\\w~.-]{31,34}'],
  ['mailchimp-key', /[0-9a-f]{32}$/, '-us', '\\d{1,2}\\b'],
  ['telegram-token', /\d{8,12}$/, ':AA', urlSafe(32)],
  ['terraform-token', /[A-Za-z0-9]{14}$/, '.atlasv1.', '[\\w=-]{60,200}'],
];

export const TOKEN_RULES: string[] = [...TOKEN_FORMATS, ...MARKED_FORMATS].map(([rule]) => rule);

// One pass finds every prefix. The boundary lets the engine skip most places, and is also met after `\n` or `%3D`.
const PREFIXES = new RegExp(`(?:${TOKEN_FORMATS.map(([, prefix]) => prefix).join('|')})`, 'g');
const BOUNDARY = /(?<![A-Za-z0-9])|(?<=\\[nrtbf]|%[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4}|\/bot|\[\d{1,2}m)/y;
const STICKY = TOKEN_FORMATS.map(([rule, prefix, rest, keepsPrefix]) => ({
  rule,
  keepsPrefix,
  pattern: new RegExp(`(${prefix})${rest}`, 'y'),
}));
const MARKED = MARKED_FORMATS.map(([rule, before, mark, rest]) => ({ rule, before, mark, pattern: new RegExp(rest, 'y') }));

export function* findTokens(source: Source): Generator<Match> {
  const { text } = source;
  for (let prefix = matchAt(PREFIXES, text, 0), next = 0; prefix; prefix = matchAt(PREFIXES, text, next)) {
    const { index } = prefix;
    next = index + 1;
    // Inside a word, only a prefix that no word or base64 ends with can start a token.
    const isInWord = !matchAt(BOUNDARY, text, index);
    if (isInWord && !/^(?!key-)\w{3,}[_-]/.test(prefix[0])) continue;
    for (const { rule, pattern, keepsPrefix } of STICKY) {
      const token = matchAt(pattern, text, index);
      if (!token || (isInWord && !looksRandom(token[0].slice(token[1]?.length)))) continue;
      next = index + token[0].length;
      yield credential(rule, index + (keepsPrefix ? (token[1]?.length ?? 0) : 0), next);
      break;
    }
  }
  for (const { rule, before, mark, pattern } of MARKED) {
    for (let index = text.indexOf(mark); index >= 0; index = text.indexOf(mark, index + 1)) {
      const rest = matchAt(pattern, text, index + mark.length);
      const head = rest && before.exec(source.before(index, 40));
      if (head) yield credential(rule, index - head[0].length, rest.index + rest[0].length);
    }
  }
}
