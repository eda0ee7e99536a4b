import { globMatcher } from '../files/globs.js';
import { LAYOUT } from '../workspace/layout.js';
import type { RedactionSettings } from './rules.js';

const EXAMPLE = /[._-](example|sample|template|tmpl|dist|schema)(\.|$)|(^|\/)(example|sample|template)\.env$/i;

/** Files that hold nothing but secrets, by their path. */
const SECRET_FILES: readonly RegExp[] = [
  /(^|\/)\.env([._-](?!.*\.(d\.ts|[cm]?[jt]s|py|md)$)[^/]*)?$|\.env$|(^|\/)(\.envrc|\.flaskenv|\.dev\.vars)$/i,
  /\.(p12|pfx|p8|pk8|jks|jceks|bks|keystore|keytab|keychain(-db)?|kdbx?|ppk|key|gpg|snk|ovpn|tfstate(\.backup)?)$/i,
  /(^|\/)id_(rsa|dsa|ecdsa|ed25519)(?!.*\.pub$)[^/]*$|(^|\/)ssh_host_\w+_key$/i,
  /(^|\/)([._]netrc|\.pgpass|\.?htpasswd|\.git-credentials|\.pypirc|\.s3cfg|\.vault[-_](token|pass\w*)|\.dockercfg|kubeconfig)$/i,
  /(^|\/)(\.aws\/credentials|\.docker\/config\.json|\.kube\/config|\.gem\/credentials|\.cargo\/credentials(\.toml)?)$|(^|\/)\.gnupg\//i,
  // One bare value, which nothing in the text gives away.
  /(^|[/_-])(password|passwd|secret|token|api[-_]?key)s?\.txt$|(^|\/)\.?secrets\/[^/.]+(\.txt)?$|(^|\/)\.(password|secret|token)$|(^|\/)key[34]\.db$/i,
];

/** Whether a file is wholly secret, such as `.env` or a key store. `file` is a path with `/`. */
export function isSecretFile(file: string): boolean {
  if (`/${file}`.endsWith(`/${LAYOUT.credentials}`)) return true;
  return SECRET_FILES.some((pattern) => pattern.test(file)) && !EXAMPLE.test(file.slice(file.lastIndexOf('/') + 1));
}

/** Says why a file is never shared, if its path is reason enough. */
export function leftOutByRules({ leaveOut = [] }: RedactionSettings): (file: string) => 'secret-file' | 'team-rule' | undefined {
  const isListed = globMatcher(leaveOut);
  // A rule written for one repo must hold when that repo is a folder of what is shared.
  const isListedAtAnyDepth = (file: string): boolean =>
    file.split('/').some((_, depth, names) => isListed(names.slice(depth).join('/')));
  return (file) =>
    isSecretFile(file) ? 'secret-file' : leaveOut.length > 0 && isListedAtAnyDepth(file) ? 'team-rule' : undefined;
}
