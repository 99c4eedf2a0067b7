import { stemOf } from "../../core/paths.ts";
import { asList, asString, dig } from "../../core/values.ts";
import { readXml } from "./jvm.ts";
import type { Dependency, ManifestReader } from "./manifest.ts";

export function isTestProject(path: string, dependencies: readonly Dependency[] = []): boolean {
  const isNamedSo = /(?:Tests?|Specs?)$|\.Tests?\./.test(stemOf(path));
  return isNamedSo || dependencies.some(({ name }) => name === "Microsoft.NET.Test.Sdk");
}

export const dotnetProject: ManifestReader = {
  ecosystem: "nuget",
  files: /\.(?:cs|fs|vb)proj$/,
  read(path, tree) {
    const project = dig(readXml(path, tree), "Project");
    const inGroups = (group: string, key: string): unknown[] =>
      asList(dig(project, group)).flatMap((item) => asList(dig(item, key)));
    const property = (key: string): string | null =>
      inGroups("PropertyGroup", key)
        .map((value) => asString(value) ?? asString(dig(value, "#text")))
        .find((value) => value && !value.includes("$(")) ?? null;
    const packages = inGroups("ItemGroup", "PackageReference").flatMap((item): Dependency[] => {
      const name = asString(dig(item, "@Include"));
      const version = asString(dig(item, "@Version") ?? dig(item, "Version"));
      const dev = /^all$/i.test(String(dig(item, "@PrivateAssets") ?? dig(item, "PrivateAssets")));
      return name ? [{ name, version, dev }] : [];
    });
    if (dig(project, "@Sdk") === "Microsoft.NET.Sdk.Web")
      packages.push({ name: "Microsoft.AspNetCore.App", version: null, dev: false });
    const frameworks = property("TargetFramework") ?? property("TargetFrameworks") ?? "";
    const versions = [...frameworks.matchAll(/\bnet(\d+\.\d+)/g)].map((match) => match[1]);
    return {
      name: property("PackageId") ?? property("AssemblyName") ?? stemOf(path),
      version: property("Version") ?? property("VersionPrefix"),
      description: property("Description"),
      license: property("PackageLicenseExpression"),
      dependencies: isTestProject(path, packages) ? packages.map((item) => ({ ...item, dev: true })) : packages,
      runtimes: versions.length > 0 ? { dotnet: versions.join(" || ") } : {},
    };
  },
};
