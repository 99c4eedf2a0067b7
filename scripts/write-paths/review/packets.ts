import { existsSync, readdirSync, rmSync } from "node:fs";
import { WRITE_PATH_LIMITS } from "../../core/limits/write-paths.ts";
import type { ReportFolder } from "../../core/report-folder.ts";
import { byRisk } from "../report/shared.ts";
import type { WriteMap, WritePath } from "../types.ts";

const FOLDER = "write-path-packets";

export interface Todo {
  task: "trace" | "judge";
  packet: string;
  answer: string;
  paths: number;
}

/** Cuts the work that is left into packets for agents, worst paths first. */
export function writePackets(folder: ReportFolder, map: WriteMap): Todo[] {
  const home = folder.pathOf(FOLDER);
  for (const name of existsSync(home) ? readdirSync(home) : [])
    if (/^(?:trace|judge)-\d+\.json$/.test(name)) rmSync(folder.pathOf(`${FOLDER}/${name}`));
  const ranked = byRisk(map);
  const unreviewed = new Set(
    map.findings
      .filter(({ severity, review, source }) => severity === "critical" && !review && !source)
      .map(({ path_id }) => path_id),
  );
  const work: [Todo["task"], WritePath[]][] = [
    ["trace", ranked.filter(({ unresolved, auth }) => unresolved.length > 0 || auth.layer === "unknown")],
    [
      "judge",
      ranked.filter(
        ({ id, judged, persistence_targets }) => persistence_targets.length > 0 && (!judged || unreviewed.has(id)),
      ),
    ],
  ];
  const size = WRITE_PATH_LIMITS.packetEntries;
  return work.flatMap(([task, paths]) =>
    Array.from({ length: Math.ceil(paths.length / size) }, (_, at) => {
      const own = paths
        .slice(at * size, (at + 1) * size)
        .map((path) => ({ ...path, findings: map.findings.filter(({ path_id }) => path_id === path.id) }));
      const packet = folder.writeJson(`${FOLDER}/${task}-${at + 1}.json`, { task, paths: own });
      return { task, packet, answer: packet.replace(/\.json$/, ".answer.json"), paths: own.length };
    }),
  );
}
