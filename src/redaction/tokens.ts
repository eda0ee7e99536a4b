import { groupBy } from '../support/collections.js';
import { Marks } from './marks.js';
import { credential, type Match, matchAt } from './rule.js';
import type { Source } from './source.js';
import { looksRandom } from './values.js';

/** A provider's token: the rule, its prefixes, the pattern of the rest, and whether the prefix is public and stays. */
type TokenFormat = [rule: string, prefixes: string, rest: string, keepsPrefix?: true];

const alnum = (least: number): string => `[A-Za-z0-9]{${least},4096}`;
const urlSafe = (least: number): string => `[\\w-]{${least},8192}`;
const base64 = (least: number): string => `[A-Za-z0-9+/]{${least},16384}={0,2}`;
const hex = (count: number): string => `[0-9a-fA-F]{${count}}(?![0-9A-Za-z])`;

const TOKEN_FORMATS: readonly TokenFormat[] = [
  ['1password-token', 'ops_eyJ', '[\\w+/=-]{100,8192}'],
  ['1password-key', 'A3-', '[A-Z0-9]{6}-[A-Z0-9-]{11,12}(?:-[A-Z0-9]{5}){3}'],
  ['adobe-secret', 'p8e-', urlSafe(32)],
  ['age-key', 'AGE-SECRET-KEY-1', '[0-9A-Z]{58}'],
  ['airtable-token', 'pat', `[A-Za-z0-9]{14}\\.${hex(64)}`],
  ['aiven-password', 'AVNS_', urlSafe(16)],
  ['alibaba-key', 'LTAI', '[A-Za-z0-9]{12,20}(?![A-Za-z0-9+/])'],
  ['anthropic-key', 'sk-ant-', urlSafe(24)],
  ['artifactory-token', 'AKCp cmVmdGtu', alnum(56)],
  ['atlassian-token', 'ATATT3 ATCTT3', '[\\w=-]{60,1024}'],
  ['aws-access-key', 'AKIA ASIA ABIA ACCA', '[A-Z0-9]{16}(?![A-Za-z0-9])'],
  ['aws-bedrock-key', 'ABSK', base64(100)],
  ['azure-storage-key', 'AccountKey= SharedAccessKey=', base64(40), true],
  ['bitbucket-token', 'ATBB BBDC-', base64(28)],
  ['braintree-token', 'access_token$production$', `[a-z0-9]{16}\\$${hex(32)}`],
  ['brevo-key', 'xkeysib- xsmtpsib-', `[0-9a-f]{64}-${alnum(16)}`],
  ['buildkite-token', 'bkua_', hex(40)],
  ['circleci-token', 'CCIPAT_ CCIPRJ_', urlSafe(40)],
  ['clojars-token', 'CLOJARS_', hex(60)],
  ['contentful-token', 'CFPAT-', urlSafe(40)],
  ['databricks-token', 'dapi', `${hex(32)}(?:-\\d)?`],
  ['digitalocean-token', 'doo_v1_ dop_v1_ dor_v1_', hex(64)],
  ['discord-webhook', 'discordapp.com/api/webhooks/ discord.com/api/webhooks/', '\\d{10,24}/[\\w-]{40,100}', true],
  ['docker-token', 'dckr_pat_ dckr_oat_', urlSafe(24)],
  ['doppler-token', 'dp.pt. dp.st. dp.sa. dp.ct.', `(?:[\\w-]{1,40}\\.)?${alnum(40)}`],
  ['dropbox-token', 'sl.', `(?:u\\.)?${urlSafe(130)}`],
  ['duffel-token', 'duffel_live_ duffel_test_', urlSafe(43)],
  ['dynatrace-token', 'dt0c01. dt0s01. dt0s02. dt0s16.', `[A-Z0-9]{8,24}\\.${alnum(64)}`],
  ['easypost-key', 'EZAK EZTK', alnum(54)],
  ['facebook-token', 'EAA', '(?=[A-Za-z0-9]{0,80}Z[A-D])[A-Za-z0-9]{100,600}(?![A-Za-z0-9+/=])'],
  ['figma-token', 'figd_', urlSafe(36)],
  ['flutterwave-key', 'FLWSECK- FLWSECK_TEST-', '[0-9a-f]{32}(?:-\\w{1,16})?-X'],
  ['flyio-token', 'fo1_ fm1a_ fm1r_ fm1_ fm2a_ fm2r_ fm2_', '[\\w+/=-]{43,8192}'],
  ['frameio-token', 'fio-u-', urlSafe(64)],
  ['github-token', 'ghp_ gho_ ghu_ ghs_ ghr_', `${alnum(30)}(?:_[\\w.-]{20,2048})?`],
  ['github-token', 'github_pat_', '\\w{40,255}'],
  [
    'gitlab-token',
    'glpat- GR1348941 gldt- glrt- glptt- glft- glcbt- gloas- glsoat- glimt- glagent- glffct-',
    `${urlSafe(20)}(?:\\.[0-9a-z]{2,12}){0,2}`,
  ],
  ['google-api-key', 'AIza', urlSafe(35)],
  ['google-oauth-secret', 'GOCSPX-', urlSafe(24)],
  ['google-oauth-token', 'ya29.', `(?:[a-z]\\.)?${urlSafe(30)}`],
  ['google-oauth-token', '1//0', urlSafe(40)],
  ['grafana-token', 'glsa_ glc_', '[\\w+/=]{32,1024}'],
  ['groq-key', 'gsk_', alnum(48)],
  ['harness-token', 'pat. sat.', `[\\w-]{22}\\.[0-9a-f]{24}\\.${alnum(20)}`],
  ['heroku-key', 'HRKU-', urlSafe(36)],
  ['hubspot-token', 'pat-na1- pat-na2- pat-eu1-', '[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}'],
  ['huggingface-token', 'hf_ api_org_', alnum(34)],
  ['intra42-secret', 's-s4t2ud- s-s4t2af-', hex(64)],
  ['jwt', 'eyJ', '[\\w-]{8,2048}={0,2}\\.[\\w-]{0,16384}={0,2}(?:\\.[\\w-]{0,16384}){1,3}(?<!\\.)'],
  ['jwt', 'eyJ', '[\\w-]{8,2048}\\.eyJ[\\w-]{4,16384}'],
  ['langsmith-key', 'lsv2_pt_ lsv2_sk_', '[0-9a-f]{32}_[0-9a-f]{10}'],
  ['linear-key', 'lin_api_ lin_oauth_', alnum(32)],
  ['mailgun-key', 'key-', hex(32)],
  ['mapbox-token', 'sk.eyJ', `[\\w-]{20,2048}\\.${urlSafe(20)}`],
  ['neon-key', 'napi_', '[a-z0-9]{60,80}'],
  ['netlify-token', 'nfp_', alnum(36)],
  ['newrelic-key', 'NRAK- NRII- NRJS-', urlSafe(19)],
  ['notion-token', 'ntn_', alnum(40)],
  ['npm-token', 'npm_', alnum(36)],
  ['nuget-key', 'oy2', '[a-z0-9]{43}(?![A-Za-z0-9])'],
  ['nvidia-key', 'nvapi-', urlSafe(60)],
  ['openrouter-key', 'sk-or-v1-', hex(64)],
  ['openai-key', 'sk-', `(?:(?:proj|svcacct|admin|None)-${urlSafe(20)}|${alnum(32)})`],
  ['openshift-token', 'sha256~', urlSafe(43)],
  ['perplexity-key', 'pplx-', alnum(40)],
  ['pinecone-key', 'pcsk_', '\\w{60,200}'],
  ['planetscale-token', 'pscale_tkn_ pscale_pw_ pscale_oauth_', urlSafe(32)],
  ['posthog-key', 'phx_', alnum(40)],
  ['postman-key', 'PMAK-', `[0-9a-f]{24}-${hex(34)}`],
  ['prefect-key', 'pnu_ pnb_', alnum(36)],
  ['pulumi-token', 'pul-', hex(40)],
  ['pypi-token', 'pypi-Ag', urlSafe(50)],
  ['readme-key', 'rdme_', alnum(70)],
  ['replicate-token', 'r8_', alnum(37)],
  ['resend-key', 're_', `(?=\\w{0,32}\\d)[A-Za-z0-9]{8}_[A-Za-z0-9]{24}(?!\\w)`],
  ['rubygems-key', 'rubygems_', hex(48)],
  ['sendgrid-key', 'SG.', `[\\w-]{16,32}\\.${urlSafe(32)}`],
  ['sentry-token', 'sntrys_ sntryu_', '[\\w+/=]{60,1024}'],
  ['shippo-token', 'shippo_live_ shippo_test_', hex(40)],
  ['shopify-token', 'shpat_ shpca_ shppa_ shpss_', alnum(32)],
  ['slack-token', 'xoxa- xapp- xoxb- xoxc- xoxe- xoxp- xoxr- xoxs- xoxo-', '\\d[A-Za-z0-9-]{10,512}'],
  [
    'slack-webhook',
    'hooks.slack.com/services/ hooks.slack.com/workflows/ hooks.slack.com/triggers/',
    '[A-Za-z0-9/]{24,200}',
    true,
  ],
  ['sonar-token', 'squ_ sqa_ sqp_', hex(40)],
  ['sourcegraph-token', 'sgp_', `(?:\\w{5,16}_)?${hex(40)}`],
  ['square-token', 'sq0atp- sq0csp-', urlSafe(22)],
  ['stripe-key', 'sk_live_ rk_live_ sk_test_ rk_test_ sk_prod_ rk_prod_', alnum(16)],
  ['stripe-webhook-secret', 'whsec_', base64(24)],
  ['supabase-key', 'sbp_ sb_secret_', urlSafe(30)],
  ['tailscale-key', 'tskey-', urlSafe(24)],
  ['tavily-key', 'tvly-', `(?:dev-|prod-)?${alnum(32)}`],
  ['teams-webhook', 'office.com/webhookb2/', '[\\w@/-]{60,400}', true],
  ['twilio-key', [...'0123456789abcdef'].map((digit) => `SK${digit}`).join(' '), hex(31)],
  ['typeform-token', 'tfp_', '\\w{55,80}'],
  ['vault-token', 'hvs. hvb. hvr.', urlSafe(24)],
  ['xai-key', 'xai-', alnum(60)],
];

/** Tokens whose mark is in the middle: the rule, the pattern before the mark, the marks, and the rest. */
const MARKED_FORMATS: readonly [rule: string, before: RegExp, marks: string, rest: string][] = [
  ['azure-client-secret', /[\w~.-]{3}$/, '7Q~ 8Q~ 9Q~', '[\\w~.-]{31,34}'],
  ['firebase-key', /AAAA[\w-]{7}$/, ':APA91b', urlSafe(130)],
  ['mailchimp-key', /[0-9a-f]{32}$/, '-us', '\\d{1,2}\\b'],
  ['telegram-token', /\d{8,12}$/, ':AA', urlSafe(32)],
  ['terraform-token', /[A-Za-z0-9]{14}$/, '.atlasv1.', '[\\w=-]{60,200}'],
];

export const TOKEN_RULES: string[] = [...TOKEN_FORMATS, ...MARKED_FORMATS].map(([rule]) => rule);

interface Row {
  rule: string;
  mark: string;
  rest: RegExp;
  before?: RegExp;
  keepsPrefix?: boolean;
}

function rowsOf(marks: string, rest: string, row: Omit<Row, 'mark' | 'rest'>): Row[] {
  const pattern = new RegExp(rest, 'y');
  return marks.split(' ').map((mark) => ({ ...row, mark, rest: pattern }));
}

const ROWS = groupBy(
  [
    ...TOKEN_FORMATS.flatMap(([rule, prefixes, rest, keepsPrefix]) => rowsOf(prefixes, rest, { rule, keepsPrefix })),
    ...MARKED_FORMATS.flatMap(([rule, before, marks, rest]) => rowsOf(marks, rest, { rule, before })),
  ],
  ({ mark }) => mark,
);
const MARKS = new Marks([...ROWS.keys()]);
/** The start of a word, which may also follow `\n`, `%3D` or a colour code. */
const BOUNDARY = /(?<![A-Za-z0-9])|(?<=\\[nrtbf]|%[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4}|\[\d{1,2}m)/y;
/** Inside a word, only a prefix that no word or base64 ends with can start a token. */
const UNMISTAKABLE = /^(?!key-)\w{3,}[_-]/;

function tokenAt(source: Source, index: number, { rule, mark, rest, before, keepsPrefix }: Row): Match | undefined {
  const isInWord = !before && !matchAt(BOUNDARY, source.text, index);
  const tail = (!isInWord || UNMISTAKABLE.test(mark)) && matchAt(rest, source.text, index + mark.length)?.[0];
  if (!tail || (isInWord && !looksRandom(tail))) return undefined;
  const head = before ? before.exec(source.before(index, 40))?.[0] : '';
  if (head === undefined) return undefined;
  return credential(rule, keepsPrefix ? index + mark.length : index - head.length, index + mark.length + tail.length);
}

export function* findTokens(source: Source): Generator<Match> {
  let done = 0;
  for (const { index, mark } of MARKS.findIn(source)) {
    for (const row of ROWS.get(mark) ?? []) {
      const token = index >= done && tokenAt(source, index, row);
      if (!token) continue;
      done = token.end;
      yield token;
    }
  }
}
