// What Python's own `ast` and import machinery say of a folder. Nothing in the folder is imported.
import { execFileSync } from "node:child_process";

const PROGRAM = `
import ast, json, os, sys
from importlib.machinery import PathFinder
from importlib.util import resolve_name

root, paths = json.load(sys.stdin)
symbols, edges, scanned = {}, set(), set(paths)

# As if each of the folder's projects were installed in editable mode.
homes = [root] + [os.path.join(root, os.path.dirname(p)) for p in paths if p.endswith("pyproject.toml")]
installed = [folder for home in homes for folder in (home, os.path.join(home, "src"))]

def flatten(body):
    for node in body:
        if isinstance(node, (ast.If, ast.Try, ast.With, ast.ExceptHandler)):
            for part in ("body", "handlers", "orelse", "finalbody"):
                yield from flatten(getattr(node, part, []))
        else:
            yield node

def declare(path, body, parent):
    add = lambda name, kind, line: symbols.setdefault(f"{path} {name} {kind} {parent or 'null'}", line)
    for node in flatten(body):
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            add(node.name, "method" if parent else "function", node.lineno)
        elif parent is None and isinstance(node, ast.ClassDef):
            add(node.name, "class", node.lineno)
            declare(path, node.body, node.name)
        elif parent is None and isinstance(node, (ast.Assign, ast.AnnAssign)):
            for target in getattr(node, "targets", None) or [node.target]:
                for name in ast.walk(target):
                    if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store):
                        add(name.id, "variable", name.lineno)

def find(module, search):
    spec = None
    for part in module.split("."):
        spec = search and PathFinder.find_spec(part, search)
        if not spec:
            return None
        search = list(spec.submodule_search_locations or [])
    return spec.origin

for path in (p for p in paths if p.endswith(".py")):
    tree = ast.parse(open(os.path.join(root, path), "rb").read())
    declare(path, tree.body, None)
    top, package = os.path.dirname(os.path.join(root, path)), []
    while os.path.exists(os.path.join(top, "__init__.py")):
        top, name = os.path.split(top)
        package.insert(0, name)
    search = [top] + installed
    for node in ast.walk(tree):
        found = []
        if isinstance(node, ast.Import):
            found = [find(alias.name, search) for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level <= len(package):
            base = resolve_name("." * node.level + (node.module or ""), ".".join(package))
            found = [find(f"{base}.{alias.name}", search) or find(base, search) for alias in node.names]
        for target in (os.path.relpath(file, root) for file in found if file):
            if target in scanned and target != path:
                edges.add(f"{path} {target}")

json.dump({"symbols": [f"{key} {line}" for key, line in symbols.items()], "edges": list(edges)}, sys.stdout)
`;

/** The same shapes as the TypeScript oracle's. */
export function pythonOracle(root, paths) {
  const input = JSON.stringify([root, paths]);
  return JSON.parse(execFileSync("python3", ["-W", "ignore", "-c", PROGRAM], { input, maxBuffer: 2 ** 28 }).toString());
}
