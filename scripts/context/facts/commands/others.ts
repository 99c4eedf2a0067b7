// Ecosystems whose commands follow from their tool alone.

import { foldersUpFrom, joinPath, pathFrom } from "../../../core/paths.ts";
import { type Commands, commandsByName, type Toolchain } from "./command.ts";

export function goCommands({ inherits, runs }: Toolchain): Commands {
  const hasLinter =
    inherits(".golangci.yml", ".golangci.yaml", ".golangci.toml", ".golangci.json") || runs(/golangci-lint/);
  return {
    install: "go mod download",
    test: "go test ./...",
    lint: hasLinter ? "golangci-lint run" : runs(/\bgo vet\b|\bgo-vet\b|\(GO\) vet\b/) && "go vet ./...",
    format: "gofmt -w .",
    build: "go build ./...",
  };
}

export function cargoCommands({ folder, tree, inherits, runs }: Toolchain): Commands {
  const hasClippy =
    inherits("clippy.toml", ".clippy.toml") ||
    runs(/\bclippy\b/) ||
    foldersUpFrom(folder).some((home) => /lints\.clippy\b/.test(tree.text(joinPath(home, "Cargo.toml"))));
  const scope = tree.data(joinPath(folder, "Cargo.toml")).workspace ? " --workspace" : "";
  return {
    test: `cargo test${scope}`,
    lint: hasClippy && `cargo clippy${scope}`,
    typecheck: `cargo check${scope}`,
    format: (inherits("rustfmt.toml", ".rustfmt.toml") || runs(/\b(?:cargo (?:\+\S+ )?|rust)fmt\b/)) && "cargo fmt",
    build: `cargo build${scope}`,
  };
}

/** The project's wrapper script, here or above, else the tool itself. */
function wrapperOr(tool: string, wrapper: string, { folder, tree }: Toolchain): string {
  const path = foldersUpFrom(folder)
    .map((home) => joinPath(home, wrapper))
    .find((file) => tree.has(file));
  return path === undefined ? tool : pathFrom(folder, path).replace(/^(?!\.)/, "./");
}

const MAVEN_FORMATTERS = [
  { plugin: "spotless-maven-plugin", check: "spotless:check", apply: "spotless:apply" },
  { plugin: "spring-javaformat-maven-plugin", check: "spring-javaformat:validate", apply: "spring-javaformat:apply" },
];

export function mavenCommands(toolchain: Toolchain): Commands {
  const mvn = wrapperOr("mvn", "mvnw", toolchain);
  const pom = toolchain.tree.text(joinPath(toolchain.folder, "pom.xml"));
  const formatter = MAVEN_FORMATTERS.find(({ plugin }) => pom.includes(plugin));
  return {
    test: `${mvn} test`,
    lint: formatter && `${mvn} ${formatter.check}`,
    format: formatter && `${mvn} ${formatter.apply}`,
    build: `${mvn} package`,
    dev: pom.includes("spring-boot-maven-plugin") && `${mvn} spring-boot:run`,
  };
}

export function gradleCommands(toolchain: Toolchain): Commands {
  const gradle = wrapperOr("gradle", "gradlew", toolchain);
  const { folder, tree } = toolchain;
  // With no such plugin, `check` only runs the tests.
  const hasLinter = foldersUpFrom(folder)
    .flatMap((home) => [joinPath(home, "build.gradle"), joinPath(home, "build.gradle.kts")])
    .some((path) => /\b(?:checkstyle|spotless|spotbugs|pmd|detekt|ktlint|javaformat|android)\b/.test(tree.text(path)));
  return { test: `${gradle} test`, lint: hasLinter && `${gradle} check`, build: `${gradle} build` };
}

export function dotnetCommands({ runs }: Toolchain): Commands {
  return {
    install: "dotnet restore",
    test: "dotnet test",
    format: runs(/\bdotnet[ -]format\b/) && "dotnet format",
    build: "dotnet build",
  };
}

export function rubyCommands({ has, uses, folder, tree }: Toolchain): Commands {
  const hasRakeTests = /\btest\b/i.test(tree.text(joinPath(folder, "Rakefile")));
  const minitest = has("bin/rails") ? "bin/rails test" : hasRakeTests && "bundle exec rake test";
  const isRspec = has(".rspec") || (uses("rspec", "rspec-rails") && tree.folders().has(joinPath(folder, "spec")));
  const hasRubocop = has(".rubocop.yml") && uses("rubocop", "rubocop-rails-omakase", "rubocop-rails");
  return {
    install: has("Gemfile") && "bundle install",
    test: isRspec ? "bundle exec rspec" : minitest,
    lint: hasRubocop ? "bundle exec rubocop" : uses("standard") && "bundle exec standardrb",
    typecheck: uses("sorbet") && "bundle exec srb tc",
    dev: has("bin/dev") ? "bin/dev" : has("bin/rails") && "bin/rails server",
  };
}

export function composerCommands({ has, uses, manifests }: Toolchain): Commands {
  const scripts = Object.keys(manifests[0]?.scripts ?? {});
  const runner = uses("pestphp/pest") ? "vendor/bin/pest" : uses("phpunit/phpunit") && "vendor/bin/phpunit";
  const analyser = uses("phpstan/phpstan", "larastan/larastan") && "vendor/bin/phpstan analyse";
  return {
    test: has("artisan") ? "php artisan test" : runner,
    lint: uses("laravel/pint") ? "vendor/bin/pint --test" : uses("squizlabs/php_codesniffer") && "vendor/bin/phpcs",
    typecheck: scripts.includes("phpstan") ? "composer phpstan" : analyser,
    ...commandsByName(scripts, (name) => `composer ${name}`),
    install: "composer install",
  };
}
