// A generated, model-labelled corpus. In each form, `§` is where the secret goes and `¤` its name.
import { Fakes, TOKEN_SHAPES } from './fakes.js';

export interface Sample {
  file: string;
  text: string;
  /** None of these may be left. */
  secrets: string[];
}

type Form = [file: string, text: string];

/** Places that say nothing of what they hold. */
const NEUTRAL: Form[] = [
  ['a.json', '{"items": ["§"], "n": 1}'],
  ['a.json', '{"log": "first\\n§\\nlast"}'],
  ['a.yaml', 'items:\n  - §\nn: 1\n'],
  ['a.js', "connect('§'); // done\n"],
  ['a.js', 'const u = `https://example.com/?q=a%3D§&b=${b}`;\n'],
  ['a.py', 'connect("§")  # done\n'],
  ['a.md', 'Use § to log in.\n'],
];

const NAMED: Form[] = [
  ['a.json', '{\n  "¤": "§",\n  "n": 1\n}'],
  ['a.json', '{"a":{"¤":"§"},"n":1}'],
  ['a.json', '{"body": "{\\"¤\\": \\"§\\"}"}'],
  ['a.json', '{"env": [{"name": "¤", "value": "§"}]}'],
  ['a.yaml', 'db:\n  ¤: § # rotate\n  n: 1\n'],
  ['a.yaml', 'db:\r\n  ¤: "§"\r\n'],
  ['a.yaml', 'db: {user: app, ¤: §}\n'],
  ['a.yaml', 'db:\n  ¤: &shared §\n  other: *shared\n'],
  ['a.yaml', 'db:\n  ¤: >-\n    §\n  n: 1\n'],
  ['a.yaml', 'run: |\n  ¤=§ ./deploy --fast\n'],
  ['a.yaml', 'environment:\n  - ¤=§\n'],
  ['a.yaml', 'env:\n  - name: ¤\n    value: §\n'],
  ['a.js', "const ¤ = '§';\n"],
  ['a.js', "const ¤ =\n  '§';\n"],
  ['a.js', 'connect({ user: "app", ¤: `§` });\n'],
  ['a.js', "const value = process.env.¤ || '§';\n"],
  ['a.js', 'var a={¤:"§"},b="it\'s";f(a,b)'],
  ['a.ts', "class A { private readonly ¤: string = '§'; }\n"],
  ['a.py', '¤ = "§"\n'],
  ['a.py', "connect(user='app', ¤=b'§')\n"],
  ['a.py', "config['¤'] = '§'\n"],
  ['a.py', 'value = os.environ.get("¤", "§")\n'],
  ['a.py', '¤: str = """§"""\n'],
  ['a.go', '¤ := "§"\n'],
  ['a.java', 'private static final String ¤ = "§";\n'],
  ['a.rs', 'const ¤: &str = "§";\n'],
  ['a.php', "return ['¤' => '§'];\n"],
  ['a.php', "define('¤', '§');\n"],
  ['a.h', '#define ¤ "§"\n'],
  ['a.tf', '  ¤   = "§"\n'],
  ['a.toml', '[db]\n¤ = "§"\n'],
  ['a.properties', 'app.¤=§\n'],
  ['a.properties', 'app.value=${¤:§}\n'],
  ['a.ini', '[db]\n¤ = §\n'],
  ['a.xml', '<server><¤>§</¤></server>\n'],
  ['web.config', '<add key="¤" value="§" />\n'],
  ['a.sh', 'export ¤=§\n'],
  ['a.sh', 'deploy --¤=§ --fast\n'],
  ['Dockerfile', 'ENV ¤ §\n'],
  ['a.md', 'Run:\n\n    export ¤="§"\n'],
];

const PASSWORD_NAMES = ['password', 'DB_PASSWORD', 'adminPassword', 'smtp_pass', 'client_secret', 'passphrase', 'JWT_SECRET'];
const KEY_NAMES = ['apiKey', 'API_KEY', 'access_token', 'authToken', 'aws_secret_access_key', 'SIGNING_KEY', 'MAPS_KEY'];

/** Formats in which only a part is secret. */
const EMBEDDED: [whole: string, secret: string][] = [
  ['postgres://app:§@db.example.com:5432/app', '{a14}'],
  ['mongodb+srv://app:§@c0.example.com/app', '{a6}@{a6}'],
  ['mysql://app:§@(db)/app', '{a12}'],
  ['redis://:§@localhost:6379', '{l12}'],
  ['https://§@example.com/a.git', '{h40}'],
  ['Server=db;User Id=sa;Password=§;Encrypt=true', '{a10}!'],
  ['jdbc:mysql://db/app?user=app&password=§', '{a12}'],
  ['app:§@tcp(db:3306)/app', '{a12}'],
  ['AccountName=a;AccountKey=§;', '{b86}=='],
  ['https://hooks.slack.com/services/§', 'T{U8}/B{U10}/{a24}'],
  ['https://discord.com/api/webhooks/§', '{d18}/{u68}'],
  ['Bearer §', '{a40}'],
  ['§', 'm{l6}.{l5}@mail-{l6}.com'],
  ['https://§/api', 'billing-{l4}.corp.acme.com'],
  ['host §', 'orders.{l12}.eu-west-1.rds.amazonaws.com'],
  ['curl -u ann:§ localhost', '{a12}'],
  ['§:5432', 'db{d2}.prod.internal'],
  ['§', '10.{d2}.{d2}.{d2}'],
  ['http://§:8080', '192.168.{d2}.{d2}'],
];

const PEM_FORMS: [file: string, write: (lines: string[]) => string][] = [
  ['a.json', (lines) => JSON.stringify({ pem: lines.join('\n') })],
  ['a.json', (lines) => JSON.stringify({ pem: lines.join('\r\n') }).replaceAll('/', '\\/')],
  ['a.json', (lines) => JSON.stringify(lines, null, 2)],
  ['a.yaml', (lines) => `tls: |\n  ${lines.join('\n  ')}\nn: 1\n`],
  ['a.js', (lines) => `const pem = \`${lines.join('\n')}\`;\n`],
  ['a.js', (lines) => `const pem =\n${lines.map((line) => `  '${line}\\n'`).join(' +\n')};\n`],
  ['a.js', (lines) => lines.map((line) => `parts.push("${line}");\n`).join('')],
  ['a.py', (lines) => `PEM = """\n${lines.join('\n')}\n"""\n`],
  ['a.md', (lines) => `${lines.slice(0, -2).join('\n')}\n`],
];

/** Text that resembles a secret and is none. It must come out as it went in. */
export const LOOKALIKES: Form[] = [
  ['a.js', 'const password = request.body.password;\nconst token = await getToken(user2);\n'],
  ['a.js', 'log("password: " + password + "!");\nurl = "?token="+token+"&b=1";\n'],
  ['a.js', 'prompt("Password:");show("x");\nconst type = hidden ? "password" : "email";\n'],
  ['a.js', "const fields = ['username', 'password', 'email'];\nconst TOKEN_KEY = 'auth_token';\n"],
  ['a.js', 'const auth = `Bearer ${token}`;\nconst url = `postgres://${user}:${password}@${host}/db`;\n'],
  ['a.js', "fetch(url, { credentials: 'same-origin' });\nif (options.internal && this.local) run(config.corp);\n"],
  ['a.ts', 'interface Login { password: string; token?: Token2; secret: Uint8Array }\n'],
  ['a.py', 'connect(password=password, token=args.token)\nSECRET_KEY = os.environ["SECRET_KEY"]\nc = a@b.transpose\n'],
  ['a.go', 'type A struct {\n\tAuth2 *Session2 `json:"oauth2,omitempty"`\n}\n'],
  ['a.py', 'url = f"?token={token}&password={user.password}"\nuser_pass = "%s:%s" % pair\n'],
  ['a.js', `var q=/"/;${'f(a,b);'.repeat(50)}n.push({token:a,i:i.index,j:i.index+i[0].length-1,n2:r});token=e1(a,b);g("x")`],
  ['a.rb', 'self.reset_token = "#{Time.current.to_i}-#{Utils.random_str(30)}"\nkey = secret("S3_SECRET_KEY")\n'],
  ['a.razor', '<p class="message-@message.Role">\n'],
  ['a.java', 'import com.acme.internal.io.Reader;\nimport jdk.internal.misc.Unsafe;\n'],
  ['a.json', '{"password": "Enter your password", "js-tokens": "^4.0.0", "icon": "logo@2x.png"}'],
  ['a.json', '{"version": "10.0.1.2", "max_tokens": 4096, "password": null, "tokenUrl": "https://example.com/token"}'],
  [
    'a.yaml',
    'token: ${{ secrets.GITHUB_TOKEN }}\npassword: !vault x\nid-token: write\nsecretName: tls-2024\nkey: app.kubernetes.io/name\n',
  ],
  ['a.yaml', 'password_file: /run/secrets/db\nimage: host.docker.internal\ncidr: 10.0.0.0/8\nurl: git@github.com:a/b.git\n'],
  ['a.sh', 'export PASSWORD="$1"\nTOKEN=$(cat token.txt)\ncp .env.local settings.local.json\n'],
  ['a.md', 'The password: choose a long one. Write to you@example.com. Set `API_KEY=<your key>`.\n'],
  ['a.js', `if (pem.startsWith('-----BEGIN ${'PRIVATE'} KEY-----')) return parsePrivateKeyFromPemString(pem);\n`],
];

const fillIn = ([file, text]: Form, value: string, secret = value, name = ''): Sample => ({
  file,
  text: text.replaceAll('¤', name).replace('§', () => value),
  secrets: [secret],
});

/** Secrets of a known format, and generic ones that only their name gives away. */
export function buildCorpus(seed: number): { known: Sample[]; generic: Sample[] } {
  const fakes = new Fakes(seed);
  const tokens = TOKEN_SHAPES.flatMap(([, shape]) => NEUTRAL.map((form) => fillIn(form, fakes.fill(shape))));
  const embedded = EMBEDDED.flatMap(([whole, shape]) =>
    NEUTRAL.map((form) => {
      const secret = fakes.fill(shape);
      return fillIn(form, whole.replace('§', secret), secret);
    }),
  );
  const keys = PEM_FORMS.flatMap(([file, write]) =>
    ['', 'RSA ', 'EC ', 'OPENSSH '].map((kind) => {
      const lines = fakes.pemLines(kind);
      return { file, text: write(lines), secrets: lines.slice(1, -1).flatMap((line) => line.match(/[A-Za-z0-9]{6,}/g) ?? []) };
    }),
  );
  const generic = NAMED.flatMap((form) => [
    ...PASSWORD_NAMES.map((name) => fillIn(form, fakes.password(), undefined, name)),
    ...KEY_NAMES.map((name) => fillIn(form, fakes.key(), undefined, name)),
  ]);
  return { known: [...tokens, ...embedded, ...keys], generic };
}

/** A secret counts as caught only if no eight characters of it are left in a row. */
export function leaks({ secrets }: Sample, output: string): boolean {
  return secrets.some((secret) =>
    Array.from({ length: Math.max(1, secret.length - 7) }, (_, start) => secret.slice(start, start + 8)).some((piece) =>
      output.includes(piece),
    ),
  );
}
