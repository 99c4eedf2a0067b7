import { isUnder, joinPath, nameOf } from "../../../core/paths.ts";
import { asRecord, dig } from "../../../core/values.ts";
import { packageManagerOf } from "../../../scan/manifests/package-manager.ts";
import type { Commands, Toolchain } from "./command.ts";

const INSTALLS: Record<string, string> = {
  uv: "uv sync",
  poetry: "poetry install",
  pdm: "pdm install",
  pipenv: "pipenv install --dev",
};

function pipInstall({ folder, tree, manifests, has }: Toolchain): string | undefined {
  const lists = manifests.map(({ path }) => nameOf(path)).filter((name) => name.endsWith(".txt"));
  const pyproject = tree.data(joinPath(folder, "pyproject.toml"));
  const wanted = lists.filter((name) => /^requirements\.txt$|dev|test/.test(name));
  if (wanted.length > 0) return `pip install ${wanted.map((name) => `-r ${name}`).join(" ")}`;
  if (!pyproject.project && !has("setup.py", "setup.cfg")) return undefined;
  const extra = ["dev", "test", "tests"].find((name) => dig(pyproject, "project", "optional-dependencies", name));
  return extra ? `pip install -e ".[${extra}]"` : "pip install -e .";
}

export function pythonCommands(toolchain: Toolchain): Commands {
  const { folder, tree, has, uses, runs } = toolchain;
  const manager = packageManagerOf("python", folder, tree).name;
  const run = (command: string): string => (manager === "pip" ? command : `${manager} run ${command}`);
  const settings = asRecord(tree.data(joinPath(folder, "pyproject.toml")).tool);
  const iniText = ["setup.cfg", "tox.ini"].map((name) => tree.text(joinPath(folder, name))).join("\n");
  const isSetUp = (tool: string, ...files: string[]): boolean =>
    uses(tool) || tool in settings || has(...files) || new RegExp(`^\\[(?:tool:)?${tool}\\]`, "m").test(iniText);
  const testFiles = tree.matching(/(?:^|\/)(?:test_[^/]*|tests)\.py$/).filter((path) => isUnder(folder, path));
  const importsPytest = testFiles.slice(0, 20).some((path) => /^(?:import|from) pytest\b/m.test(tree.text(path)));
  const isUnittest = testFiles.slice(0, 20).some((path) => /\bunittest\b/.test(tree.text(path)));

  const tests = [
    (isSetUp("pytest", "pytest.ini", "conftest.py") || importsPytest) && "pytest",
    has("manage.py") && "python manage.py test",
    isUnittest && "python -m unittest",
  ];
  const hasRuff = isSetUp("ruff", "ruff.toml", ".ruff.toml");
  const formatsWithRuff = hasRuff && (Boolean(dig(settings, "ruff", "format")) || runs(/\bruff[ -]format\b/));
  const linters = [
    hasRuff && "ruff check .",
    isSetUp("flake8", ".flake8") && "flake8",
    isSetUp("pylint", ".pylintrc") && "pylint --recursive=y .",
  ];
  const checkers = [
    isSetUp("mypy", "mypy.ini", ".mypy.ini") && (dig(settings, "mypy", "files") ? "mypy" : "mypy ."),
    isSetUp("pyright", "pyrightconfig.json") && "pyright",
    isSetUp("ty", "ty.toml") && "ty check",
  ];
  const first = (candidates: (string | false)[]): string | undefined =>
    candidates.flatMap((command) => (command ? run(command) : []))[0];
  return {
    install: INSTALLS[manager] ?? pipInstall(toolchain),
    test: first(tests),
    lint: first(linters),
    typecheck: first(checkers),
    format: first([isSetUp("black") && "black .", formatsWithRuff && "ruff format ."]),
    dev: first([has("manage.py") && "python manage.py runserver"]),
  };
}
