// Made-up secrets. They are assembled from a seed when needed, so that no file here holds one.
import { createHash } from 'node:crypto';

const DIGITS = '0123456789';
const LOWER = 'abcdefghijklmnopqrstuvwxyz';
const UPPER = LOWER.toUpperCase();
const ALNUM = DIGITS + LOWER + UPPER;
const WORDS = 'amber falcon river maple quartz tango velvet harbor winter cobalt lantern otter'.split(' ');

export class Fakes {
  private readonly seed: number;
  private count = 0;

  constructor(seed = 1) {
    this.seed = seed;
  }

  below(limit: number): number {
    return (
      createHash('sha256')
        .update(`${this.seed} ${this.count++}`)
        .digest()
        .readUInt32BE() % limit
    );
  }

  pick<Item>(items: ArrayLike<Item>): Item {
    return items[this.below(items.length)] as Item;
  }

  of(alphabet: string, length: number): string {
    const bytes = createHash('shake256', { outputLength: length })
      .update(`${this.seed} ${this.count++}`)
      .digest();
    return Array.from(bytes, (byte) => alphabet[byte % alphabet.length]).join('');
  }

  /** `{a36}` is 36 letters and digits; `h` is hex, `d` digits, `U` capitals and digits, `l` lower case, `u` URL-safe, `b` base64. */
  fill(shape: string): string {
    const alphabets: Record<string, string> = {
      a: ALNUM,
      h: `${DIGITS}abcdef`,
      d: DIGITS.slice(1),
      U: UPPER + DIGITS,
      l: LOWER + DIGITS,
      u: `${ALNUM}-_`,
      b: `${ALNUM}+/`,
    };
    return shape.replace(/\{(\w)(\d+)\}/g, (_, kind: string, length: string) => this.of(alphabets[kind] ?? '', Number(length)));
  }

  github(): string {
    return this.fill('ghp_{a36}');
  }

  /** What a person or a password manager would choose. */
  password(): string {
    const word = (): string => this.pick(WORDS);
    return this.pick([
      () => `${word()}${this.fill('{d4}')}`,
      () => `${this.pick(UPPER)}${word()}${this.fill('{d2}')}${this.pick('!@%*')}`,
      () => `${word()}-${word()}-${word()}`,
      () => `${word()}${word()}`,
      () => this.pick(LOWER) + this.of(`${ALNUM}!@%^*_+-`, 15),
      () => this.fill('{a20}'),
    ])();
  }

  /** A key of no known format. */
  key(): string {
    return this.fill(this.pick(['{h32}', '{h64}', '{a24}', '{a40}', '{a1}{b42}=', '{h8}-{h4}-{h4}-{h4}-{h12}', '{a1}{u42}']));
  }

  pemLines(kind = 'RSA '): string[] {
    const edge = (word: string): string => `-----${word} ${kind}${['PRIVATE', 'KEY'].join(' ')}-----`;
    const last = this.fill(this.pick(['{b8}', '{b22}==', '{b43}=', '{b12}']));
    return [edge('BEGIN'), ...Array.from({ length: 6 }, () => this.fill('{b64}')), last, edge('END')];
  }
}

/** The rule that must find it, and a token's shape. */
export const TOKEN_SHAPES: [string, string][] = [
  ['1password-token', 'ops_eyJ{a250}'],
  ['1password-key', 'A3-{U6}-{U11}-{U5}-{U5}-{U5}'],
  ['age-key', 'AGE-SECRET-KEY-1{U58}'],
  ['alibaba-key', 'LTAI{a20}'],
  ['anthropic-key', 'sk-ant-api03-{u93}AA'],
  ['artifactory-token', 'AKCp{a69}'],
  ['atlassian-token', 'ATATT3{u177}={U8}'],
  ['aws-access-key', 'AKIA{U16}'],
  ['aws-access-key', 'ASIA{U16}'],
  ['aws-bedrock-key', 'ABSK{b120}'],
  ['azure-client-secret', '{a3}8Q~{u34}'],
  ['buildkite-token', 'bkua_{h40}'],
  ['circleci-token', 'CCIPAT_{a22}_{h40}'],
  ['databricks-token', 'dapi{h32}'],
  ['digitalocean-token', 'dop_v1_{h64}'],
  ['docker-token', 'dckr_pat_{u27}'],
  ['doppler-token', 'dp.pt.{a43}'],
  ['facebook-token', 'EAA{a20}ZC{a150}'],
  ['figma-token', 'figd_{u40}'],
  ['flyio-token', 'fo1_{u43}'],
  ['github-token', 'ghp_{a36}'],
  ['github-token', 'ghs_{a36}'],
  ['github-token', 'github_pat_{a22}_{a59}'],
  ['gitlab-token', 'glpat-{u20}'],
  ['gitlab-token', 'glrt-{u30}.01.{l9}'],
  ['google-api-key', 'AIza{u35}'],
  ['google-oauth-secret', 'GOCSPX-{u28}'],
  ['google-oauth-token', 'ya29.{u120}'],
  ['grafana-token', 'glsa_{a32}_{h8}'],
  ['groq-key', 'gsk_{a52}'],
  ['heroku-key', 'HRKU-AA{u58}'],
  ['huggingface-token', 'hf_{a34}'],
  ['jwt', 'eyJ{u33}.eyJ{u70}.{u43}'],
  ['linear-key', 'lin_api_{a40}'],
  ['mailchimp-key', '{h32}-us14'],
  ['mailgun-key', 'key-{h32}'],
  ['netlify-token', 'nfp_{a36}'],
  ['newrelic-key', 'NRAK-{U27}'],
  ['notion-token', 'ntn_{d11}{a35}'],
  ['npm-token', 'npm_{a36}'],
  ['nuget-key', 'oy2{l43}'],
  ['openai-key', 'sk-{a48}'],
  ['openai-key', 'sk-proj-{u156}'],
  ['openrouter-key', 'sk-or-v1-{h64}'],
  ['perplexity-key', 'pplx-{a48}'],
  ['planetscale-token', 'pscale_tkn_{u43}'],
  ['postman-key', 'PMAK-{h24}-{h34}'],
  ['pulumi-token', 'pul-{h40}'],
  ['pypi-token', 'pypi-AgEIcHlwaS5vcmc{u150}'],
  ['replicate-token', 'r8_{a37}'],
  ['rubygems-key', 'rubygems_{h48}'],
  ['sendgrid-key', 'SG.{u22}.{u43}'],
  ['sentry-token', 'sntryu_{h64}'],
  ['shopify-token', 'shpat_{h32}'],
  ['slack-token', 'xoxb-{d12}-{d13}-{a24}'],
  ['slack-token', 'xapp-1-{U11}-{d13}-{h64}'],
  ['sonar-token', 'squ_{h40}'],
  ['sourcegraph-token', 'sgp_{h16}_{h40}'],
  ['square-token', 'sq0csp-{u43}'],
  ['stripe-key', 'sk_live_{a24}'],
  ['stripe-key', 'rk_live_{a99}'],
  ['stripe-webhook-secret', 'whsec_{a32}'],
  ['supabase-key', 'sbp_{h40}'],
  ['tailscale-key', 'tskey-auth-{a12}-{a33}'],
  ['telegram-token', '{d10}:AA{u33}'],
  ['terraform-token', '{a14}.atlasv1.{a67}'],
  ['twilio-key', 'SK{h32}'],
  ['vault-token', 'hvs.{u95}'],
  ['xai-key', 'xai-{a80}'],
];
