import { nearestTo } from "../../scan/resolve/resolver.ts";
import { loadModule } from "../trace/modules.ts";
import type { Module } from "../trace/scope.ts";
import type { Tracer } from "../trace/tracer.ts";
import type { Maybe } from "../trace/values.ts";

/** The settings file nearest to `near` that sets the name. Production's comes before a developer's. */
export function settingsWith(tracer: Tracer, near: string, name: string): Module | null {
  const all = tracer.once(`settings ${name}`, () =>
    tracer.program
      .sources("python")
      .map(({ path }) => path)
      .filter(
        (path) =>
          /settings|(?:^|\/)config\//.test(path) && new RegExp(`^${name}\\s*[=:]`, "m").test(tracer.program.text(path)),
      )
      .sort((a, b) => Number(/local|dev|test/.test(a)) - Number(/local|dev|test/.test(b))),
  );
  const [path] = nearestTo(near, all ?? []);
  return path ? loadModule(tracer, path) : null;
}

export const djangoSetting = (tracer: Tracer, near: string, name: string): Maybe =>
  settingsWith(tracer, near, name)?.scope.own(name);
