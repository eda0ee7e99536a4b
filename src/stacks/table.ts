import type { Choice, Clue, StackRow } from './stack.js';

const at = (file: RegExp, holds?: RegExp): Clue => ({ file, holds });

const PACKAGE = /^package\.json$/;
const PYPROJECT = /^pyproject\.toml$/;
const PYTHON_SETTINGS =
  /^(pyproject\.toml|setup\.(py|cfg)|tox\.ini|Pipfile|[\w-]*requirements[\w-]*\.txt|requirements\/.*\.txt)$/;
const GRADLE = /^(app\/)?build\.gradle(\.kts)?$/;
const JVM = ['java', 'kotlin', 'scala', 'groovy'];
const PUBSPEC = /^pubspec\.yaml$/;

function javascript(id: string, lockFile?: RegExp): StackRow {
  return {
    id,
    manifest: at(PACKAGE),
    also: lockFile && [at(lockFile), at(PACKAGE, new RegExp(`"packageManager"\\s*:\\s*"${id}@`))],
    languages: ['javascript', 'typescript', 'vue', 'svelte'],
    tasks: { install: id === 'npm' ? [['npm ci', at(/^package-lock\.json$/)], ['npm install']] : [[`${id} install`]] },
    scripts: { file: 'package.json', run: `${id} run` },
  };
}

/** `dotnet` needs the file named unless it is the only one in the folder where it runs. */
const dotnet = (verb: string, flags = ''): Choice[] =>
  [/^[^/]+\.slnx?$/, /^[^/]+\/[^/]+\.slnx?$/, /\.(cs|fs|vb)proj$/].map((file) => [`dotnet ${verb} {file}${flags}`, at(file)]);

/** Every stack we know. Of the rows that match, the one with the most source files wins, and then the first. */
export const STACKS: readonly StackRow[] = [
  {
    id: 'maven',
    manifest: at(/^pom\.xml$/),
    languages: JVM,
    program: { word: 'mvn', choices: [['./mvnw', at(/^mvnw$/)]] },
    tasks: {
      build: [['mvn package -DskipTests']],
      test: [['mvn test']],
      lint: [
        ['mvn spotless:check', at(/^pom\.xml$/, /spotless-maven-plugin/)],
        ['mvn checkstyle:check', at(/^pom\.xml$/, /maven-checkstyle-plugin/)],
      ],
    },
  },
  {
    id: 'gradle',
    manifest: at(/^(build|settings)\.gradle(\.kts)?$/),
    languages: JVM,
    program: { word: 'gradle', choices: [['./gradlew', at(/^gradlew$/)]] },
    tasks: {
      build: [['gradle assemble']],
      test: [['gradle test']],
      lint: [['gradle lint', at(GRADLE, /com\.android\.|plugins\.android/)], ['gradle check -x test']],
    },
  },
  {
    id: 'go',
    manifest: at(/^go\.(mod|work)$/),
    languages: ['go'],
    tasks: {
      install: [['go mod download']],
      build: [['go build ./...', at(/^go\.mod$/)]],
      test: [['go test ./...', at(/^go\.mod$/)]],
      lint: [
        ['golangci-lint run', at(/^\.golangci\.\w+$/)],
        ['go vet ./...', at(/^go\.mod$/)],
      ],
    },
  },
  {
    id: 'cargo',
    manifest: at(/^Cargo\.toml$/),
    languages: ['rust'],
    tasks: {
      install: [['cargo fetch']],
      build: [['cargo build --workspace', at(/^Cargo\.toml$/, /^\[workspace/m)], ['cargo build']],
      test: [['cargo test --workspace', at(/^Cargo\.toml$/, /^\[workspace/m)], ['cargo test']],
      lint: [['cargo clippy --workspace', at(/^Cargo\.toml$/, /^\[workspace/m)], ['cargo clippy']],
    },
  },
  {
    id: 'python',
    manifest: at(/^(pyproject\.toml|setup\.py|Pipfile|requirements\.txt|manage\.py)$/),
    languages: ['python'],
    program: {
      word: 'python -m',
      choices: [
        ['uv run python -m', at(/^uv\.lock$/)],
        ['poetry run python -m', at(PYPROJECT, /^\[tool\.poetry/m)],
        ['poetry run python -m', at(/^poetry\.lock$/)],
        ['pdm run python -m', at(/^pdm\.lock$/)],
        ['pipenv run python -m', at(/^Pipfile$/)],
      ],
    },
    tasks: {
      install: [
        ['uv sync', at(/^uv\.lock$/)],
        ['poetry install', at(PYPROJECT, /^\[tool\.poetry/m)],
        ['poetry install', at(/^poetry\.lock$/)],
        ['pdm install', at(/^pdm\.lock$/)],
        ['pipenv install --dev', at(/^Pipfile$/)],
      ],
      build: [
        ['uv build', at(/^uv\.lock$/)],
        ['poetry build', at(PYPROJECT, /poetry\.core\.masonry/)],
        ['python -m build', at(PYPROJECT, /^\[build-system\]/m)],
        ['python -m build', at(/^setup\.py$/)],
      ],
      test: [
        ['python -m pytest', at(/(^|\/)(pytest\.ini|conftest\.py)$/)],
        ['python -m pytest', at(PYTHON_SETTINGS, /pytest/)],
        ['python -m manage test', at(/^manage\.py$/)],
        ['python -m unittest discover', at(/(^|\/)test[^/]*\.py$/)],
      ],
      lint: [
        ['python -m ruff check .', at(/^\.?ruff\.toml$/)],
        ['python -m ruff check .', at(PYTHON_SETTINGS, /\bruff\b/)],
        ['python -m flake8', at(/^\.flake8$/)],
        ['python -m flake8', at(PYTHON_SETTINGS, /\bflake8\b/)],
      ],
    },
  },
  {
    id: 'ruby',
    manifest: at(/^(Gemfile|[^/]+\.gemspec)$/),
    languages: ['ruby'],
    tasks: {
      install: [['bundle install']],
      build: [['gem build {file}', at(/^[^/]+\.gemspec$/)]],
      test: [
        ['bundle exec rspec', at(/^(\.rspec|spec\/.*_spec\.rb)$/)],
        ['bundle exec rspec', at(/^Gemfile$/, /\brspec/)],
        ['bin/rails test', at(/^bin\/rails$/)],
        ['bundle exec rake test', at(/^Rakefile$/, /test/i)],
      ],
      lint: [
        ['bundle exec standardrb', at(/^\.standard\.yml$/)],
        ['bundle exec rubocop', at(/^\.rubocop\.yml$/)],
        ['bundle exec rubocop', at(/^Gemfile$/, /\brubocop/)],
      ],
    },
  },
  {
    id: 'dotnet',
    manifest: at(/^([^/]+\/){0,2}[^/]+\.(slnx?|(cs|fs|vb)proj)$/),
    languages: ['csharp', 'fsharp', 'visual-basic'],
    tasks: {
      install: dotnet('restore'),
      build: dotnet('build'),
      test: dotnet('test'),
      lint: dotnet('format', ' --verify-no-changes'),
    },
  },
  {
    id: 'php',
    manifest: at(/^composer\.json$/),
    languages: ['php'],
    scripts: { file: 'composer.json', run: 'composer run-script' },
    tasks: {
      install: [['composer install']],
      test: [
        ['vendor/bin/pest', at(/^composer\.json$/, /pestphp\/pest"/)],
        ['vendor/bin/phpunit', at(/^phpunit(\.dist)?\.xml(\.dist)?$/)],
      ],
      lint: [
        ['vendor/bin/phpstan analyse', at(/^phpstan(\.dist)?\.neon(\.dist)?$/)],
        ['vendor/bin/pint --test', at(/^composer\.json$/, /laravel\/pint"/)],
        ['vendor/bin/phpcs', at(/^\.?phpcs\.xml(\.dist)?$/)],
      ],
    },
  },
  {
    id: 'flutter',
    manifest: at(PUBSPEC, /sdk:\s*["']?flutter|^\s*flutter:/m),
    languages: ['dart'],
    tasks: {
      install: [['flutter pub get']],
      build: [
        ['flutter build apk', at(/^android\/app\//)],
        ['flutter build web', at(/^web\/index\.html$/)],
      ],
      test: [['flutter test']],
      lint: [['flutter analyze']],
    },
  },
  {
    id: 'dart',
    manifest: at(PUBSPEC),
    languages: ['dart'],
    tasks: { install: [['dart pub get']], test: [['dart test']], lint: [['dart analyze']] },
  },
  {
    id: 'swift',
    manifest: at(/^(Package\.swift|[^/]+\.xcodeproj\/project\.pbxproj)$/),
    languages: ['swift', 'objective-c'],
    tasks: {
      build: [['swift build', at(/^Package\.swift$/)], ['xcodebuild build']],
      test: [['swift test', at(/^Package\.swift$/)]],
      lint: [['swiftlint', at(/^\.swiftlint\.yml$/)]],
    },
  },
  javascript('pnpm', /^pnpm-(lock|workspace)\.yaml$/),
  javascript('yarn', /^(yarn\.lock|\.yarnrc\.yml)$/),
  javascript('bun', /^bun\.lockb?$/),
  javascript('npm'),
  {
    id: 'terraform',
    manifest: at(/^([^/]+\/){0,2}[^/]+\.tf$/),
    languages: ['hcl'],
    tasks: {
      install: [['terraform init -backend=false', at(/^[^/]+\.tf$/)]],
      build: [['terraform validate', at(/^[^/]+\.tf$/)]],
      test: [['terraform test', at(/^(tests\/)?[^/]+\.tftest\.hcl$/)]],
      lint: [['terraform fmt -check -recursive']],
    },
  },
  {
    id: 'helm',
    manifest: at(/^([^/]+\/){0,2}Chart\.yaml$/),
    languages: ['yaml'],
    tasks: {
      build: [
        ['helm template .', at(/^Chart\.yaml$/)],
        ['helm template {folder}', at(/\/Chart\.yaml$/)],
      ],
      lint: [
        ['helm lint .', at(/^Chart\.yaml$/)],
        ['helm lint {folder}', at(/\/Chart\.yaml$/)],
        ['ct lint --all', at(/(^|\/)ct\.yaml$/)],
      ],
    },
  },
];

/** Script names that stand for a task, best first. */
export const SCRIPT_NAMES: Record<string, string[]> = {
  build: ['build', 'compile'],
  test: ['test', 'test:unit', 'tests'],
  lint: ['lint', 'eslint'],
};

/** Manifests that describe their project, and where. */
export const DESCRIPTIONS: readonly [file: string, ...keyPath: string[]][] = [
  ['package.json', 'description'],
  ['composer.json', 'description'],
  ['Cargo.toml', 'package', 'description'],
  ['pyproject.toml', 'project', 'description'],
  ['pyproject.toml', 'tool', 'poetry', 'description'],
  ['pubspec.yaml', 'description'],
  ['Chart.yaml', 'description'],
];
