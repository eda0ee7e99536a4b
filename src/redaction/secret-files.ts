import { LAYOUT } from '../workspace/layout.js';

const EXAMPLE = /[._-](example|sample|template|tmpl|dist|schema)(\.|$)|(^|\/)(example|sample|template)\.env$/i;

/** Files that hold nothing but secrets, by their path. */
const SECRET_FILES: readonly RegExp[] = [
  /(^|\/)\.env([._-](?!.*\.(d\.ts|[cm]?[jt]s|py|md)$)[^/]*)?$|\.env$|(^|\/)(\.envrc|\.flaskenv|\.dev\.vars)$/i,
  /\.(p12|pfx|p8|pk8|jks|jceks|bks|keystore|keytab|keychain(-db)?|kdbx?|ppk|key|gpg|snk|ovpn|tfstate(\.backup)?)$/i,
  /(^|\/)id_(rsa|dsa|ecdsa|ed25519)(?!.*\.pub$)[^/]*$|(^|\/)ssh_host_\w+_key$/i,
  /(^|\/)([._]netrc|\.pgpass|\.?htpasswd|\.git-credentials|\.pypirc|\.s3cfg|\.vault[-_](token|pass\w*)|\.dockercfg|kubeconfig)$/i,
  /(^|\/)(\.aws\/credentials|\.docker\/config\.json|\.kube\/config|\.gem\/credentials|\.cargo\/credentials(\.toml)?)$|(^|\/)\.gnupg\//i,
];

/** Whether a file is wholly secret, such as `.env` or a key store. `file` is a path with `/`. */
export function isSecretFile(file: string): boolean {
  if (`/${file}`.endsWith(`/${LAYOUT.credentials}`)) return true;
  return SECRET_FILES.some((pattern) => pattern.test(file)) && !EXAMPLE.test(file.slice(file.lastIndexOf('/') + 1));
}
