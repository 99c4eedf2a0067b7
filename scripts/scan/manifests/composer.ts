import { nameOf } from "../../core/paths.ts";
import { asRecord, asString, asStrings, dig } from "../../core/values.ts";
import { dependencyTable, identityOf, type ManifestReader } from "./manifest.ts";

export const composerJson: ManifestReader = {
  ecosystem: "composer",
  files: /(?:^|\/)composer\.json$/,
  read(path, tree) {
    const data = tree.data(path);
    const php = asString(dig(data, "require", "php"));
    const required = [...dependencyTable(data.require, false), ...dependencyTable(data["require-dev"], true)];
    const scripts = Object.entries(asRecord(data.scripts)).map(([name, steps]) => [
      name,
      asStrings(steps).join(" && "),
    ]);
    return {
      ...identityOf({ ...data, license: asStrings(data.license).join(" OR ") || null }),
      // A name with no vendor is PHP itself, or one of its extensions.
      dependencies: required.filter(({ name }) => name.includes("/")),
      scripts: Object.fromEntries(scripts),
      entries: asStrings(data.bin).map((target) => ({ kind: "cli", name: nameOf(target), target })),
      runtimes: php ? { php } : {},
    };
  },
};
