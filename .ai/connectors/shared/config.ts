// A setting comes from an environment variable, else from env.json, else from "connectors" in configs/workspace.json.
import fs from 'node:fs';
import path from 'node:path';
import { addSecret, type Context } from './context.js';
import { badConfig, badInput, ConnectorError } from './errors.js';
import { isRecord, readJsonFile } from './files.js';
import { type Service, variablesFor } from './services.js';

const ENV_FILE = '.ai/connectors/env.json';
const TEAM_FILE = 'configs/workspace.json';
const SECRET_FIELD = /(token|password|secret|apikey|^uri|^headers)$/i;
const SECRET_HEADER = /authorization|cookie|-(auth|key|assertion)$/i;
const SECRET_VARIABLE = /^(JIRA|GITHUB|GH|GITLAB|SLACK|GRAFANA|MONGODB)_(\w+_)?(TOKEN|PASSWORD|URI)$/;

type Values = Record<string, unknown>;

const recordAt = (values: Values, key: string): Values =>
  Object.hasOwn(values, key) && isRecord(values[key]) ? values[key] : {};

/** The example's `<placeholders>` count as not filled in, and so does a `${VARIABLE}` that nothing expanded. */
function isFilled(value: unknown, field: string): boolean {
  if (typeof value !== 'string') return value != null;
  // Only an address has them among other text. A password may hold anything.
  return !(/(url|uri)$/i.test(field) ? /<[\w -]+>/ : /^<[\w -]+>$/).test(value) && !/^\s*$|^\$\{\w+\}$/.test(value);
}

const filled = (values: Values): Values =>
  Object.fromEntries(Object.entries(values).filter(([field, value]) => isFilled(value, field)));

function rememberSecrets(context: Context, value: unknown, name = ''): void {
  if (isRecord(value)) {
    for (const [key, inner] of Object.entries(value)) rememberSecrets(context, inner, key);
  } else if (typeof value === 'string' && isFilled(value, name) && (SECRET_FIELD.test(name) || SECRET_HEADER.test(name))) {
    addSecret(context, value.trim());
    addSecret(context, /:\/\/[^:/]*:(.*)@/.exec(value)?.[1] ?? /^(?:Bearer|Basic) (.+)/.exec(value)?.[1] ?? '');
  }
}

/** A tree is a git worktree, which has no ignored files. It uses those of the workspace that it was made from. */
function credentialsRoot(root: string): string {
  const link = path.join(root, '.git');
  if (fs.existsSync(path.join(root, ENV_FILE)) || !fs.statSync(link, { throwIfNoEntry: false })?.isFile()) return root;
  const main = /^gitdir: (.*)[\\/]\.git[\\/]worktrees[\\/]/.exec(fs.readFileSync(link, 'utf8'))?.[1];
  return main ? path.resolve(root, main) : root;
}

function readSections(context: Context, { id }: Service): { team: Values; own: Values } {
  const own = readJsonFile(credentialsRoot(context.root), ENV_FILE);
  if (Number(own.formatVersion) > 1)
    throw badConfig(`${ENV_FILE} has a newer format than these connectors read.`, 'Upgrade the workspace.');
  // Those of every service, since one's log can hold another's token.
  rememberSecrets(context, own);
  for (const [name, value] of Object.entries(context.env))
    if (SECRET_VARIABLE.test(name)) rememberSecrets(context, value, 'token');
  return { team: recordAt(recordAt(readJsonFile(context.root, TEAM_FILE), 'connectors'), id), own: recordAt(own, id) };
}

/** The settings of one service, or of one of its environments. */
export class Settings {
  readonly service: Service;
  readonly environment: string | undefined;
  private readonly values: Values;

  constructor(service: Service, values: Values, environment?: string) {
    this.service = service;
    this.values = values;
    this.environment = environment;
  }

  /** Where to give a setting, for hints. */
  placeOf(field: string): string {
    const keyPath = [this.service.id, ...(this.environment ? ['environments', this.environment] : []), field].join('.');
    return `"${keyPath}" in ${ENV_FILE}, or the variable ${variablesFor(this.service, field, this.environment)[0]}`;
  }

  text(field: string): string | undefined {
    const value = this.values[field];
    if (value === undefined || typeof value === 'string' || typeof value === 'number') return value?.toString().trim();
    throw this.invalid(field, 'must be text');
  }

  require(field: string): string {
    const value = this.text(field);
    if (value) return value;
    const message = `${this.service.title} is not set up: "${field}" is missing.`;
    throw new ConnectorError('not-configured', message, `Set ${this.placeOf(field)}. The shape is in env.example.json.`, 2);
  }

  number(field: string): number | undefined {
    const text = this.text(field);
    if (text === undefined || Number(text) > 0) return text === undefined ? undefined : Number(text);
    throw this.invalid(field, 'must be a number above 0');
  }

  list(field: string): string[] {
    const items = [this.values[field] ?? []].flat();
    if (items.every((item) => typeof item === 'string')) return items;
    throw this.invalid(field, 'must be a list of text');
  }

  record(field: string): Values {
    const value = this.values[field] ?? {};
    if (isRecord(value)) return value;
    throw this.invalid(field, 'must be an object');
  }

  /** An http(s) address with no final slash. */
  url(field = 'baseUrl'): string {
    const text = this.text(field) ?? this.service.defaultUrl ?? this.require(field);
    const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
    if (!url) throw this.invalid(field, 'must be an address that starts with https://');
    if (url.username || url.password) throw this.invalid(field, 'must not hold a user name or password');
    return url.origin + url.pathname.replace(/\/+$/, '');
  }

  invalid(field: string, cause: string): ConnectorError {
    return badConfig(
      `The ${this.service.title} setting "${field}" ${cause}.`,
      `Correct ${this.placeOf(field)}, or ${TEAM_FILE}.`,
    );
  }
}

function hostOf(values: Values, { addresses }: Service): string | undefined {
  const address = addresses.map((field) => values[field]).find(Boolean);
  return address === undefined ? undefined : String(address).replace(/^\w+:\/\/(api\.)?|\/.*$/g, '');
}

const withoutSecrets = (values: Values): Values =>
  Object.fromEntries(Object.entries(values).filter(([field]) => !SECRET_FIELD.test(field)));

function settingsOf(
  context: Context,
  service: Service,
  sections: Record<'team' | 'own', Values>,
  environment?: string,
): Settings {
  const flatten = (section: Values): Values =>
    filled({ ...section, ...recordAt(recordAt(section, 'environments'), environment ?? '') });
  const fromVariable = (field: string): [string, unknown] => [
    field,
    variablesFor(service, field, environment)
      .map((name) => context.env[name])
      .find(Boolean),
  ];
  let variables = filled(Object.fromEntries([...service.addresses, ...service.fields].map(fromVariable)));
  let own = flatten(sections.own);
  rememberSecrets(context, variables);
  // A credential goes only to the host that it was given for. A lone GITHUB_TOKEN is taken to be for github.com.
  const [ownHost, variableHost] = [hostOf(own, service), hostOf(variables, service)];
  const usualHost = hostOf({ baseUrl: service.defaultUrl }, service);
  if (variableHost && variableHost !== (ownHost ?? hostOf(flatten(sections.team), service) ?? usualHost ?? variableHost)) {
    own = withoutSecrets(own);
  } else if (!variableHost && own.token && usualHost && ownHost && ownHost !== usualHost) variables = withoutSecrets(variables);
  const otherAddresses = Object.fromEntries(variableHost ? service.addresses.map((field) => [field, undefined]) : []);
  return new Settings(
    service,
    { ...withoutSecrets(flatten(sections.team)), ...own, ...otherAddresses, ...variables },
    environment,
  );
}

/** Whether env.json or the team's settings say anything about a service. */
export function isMentioned(context: Context, service: Service): boolean {
  return Object.values(readSections(context, service)).some((section) => Object.keys(section).length > 0);
}

export function readSettings(context: Context, service: Service): Settings {
  return settingsOf(context, service, readSections(context, service));
}

/** The environments that have an address on this machine. */
export function readEnvironments(context: Context, service: Service): Settings[] {
  const sections = readSections(context, service);
  const names = Object.values(sections).flatMap((section) => Object.keys(recordAt(section, 'environments')));
  for (const field of service.addresses) {
    const variableOf = (name: string): string => variablesFor(service, field, name)[0] ?? '';
    const [before = '', after = ''] = variableOf('0').split(/(?<=_)0(?=_)/);
    const known = names.map(variableOf);
    const others = Object.keys(context.env).filter(
      (name) => name.startsWith(before) && name.endsWith(after) && !known.includes(name),
    );
    names.push(...others.map((name) => name.slice(before.length, -after.length).toLowerCase()).filter(Boolean));
  }
  const usable = (list: string[]): Settings[] =>
    list
      .map((name) => settingsOf(context, service, sections, name))
      .filter((each) => service.addresses.some((field) => each.text(field)));
  const named = usable([...new Set(names)]);
  return named.length > 0 ? named : usable(['default']);
}

/** The environment with this name. Without one, the team's default, or the only one. */
export function readEnvironment(context: Context, service: Service, name?: string): Settings {
  const all = readEnvironments(context, service);
  if (!all[0]) new Settings(service, {}, name ?? 'prod').require(service.addresses[0] ?? '');
  const wanted = name ?? all[0]?.text('defaultEnvironment');
  const found = wanted ? all.find(({ environment }) => environment === wanted) : all.length === 1 && all[0];
  if (found) return found;
  const message = wanted ? `${service.title} has no environment "${wanted}".` : `${service.title} has several environments.`;
  throw badInput(message, `Give --env with one of: ${all.map(({ environment }) => environment).join(', ')}.`);
}

/** Whether this machine has what it takes to log in. It reaches nothing. */
export function isConfigured(context: Context, service: Service): boolean {
  if (service.hasEnvironments) return readEnvironments(context, service).length > 0;
  const settings = readSettings(context, service);
  return !!settings.text('token') && (!!service.defaultUrl || service.addresses.some((field) => settings.text(field)));
}

/** The key paths in some settings that hold a credential. */
export function secretFieldsIn(values: unknown): string[] {
  return Object.entries(isRecord(values) ? values : {}).flatMap(([key, value]) =>
    SECRET_FIELD.test(key) ? (isFilled(value, key) ? [key] : []) : secretFieldsIn(value).map((inner) => `${key}.${inner}`),
  );
}
