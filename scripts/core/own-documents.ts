// The documents that bearings writes into a project, and the markers around their facts.

export const MARKER = /^<!-- bearings:(begin|end) ([\w.-]+)(?: [^>]*)? -->[ \t]*$/;

export const hasMarkers = (text: string): boolean => /^<!-- bearings:begin /m.test(text);

export const GENOME_FILE = "PROJECT-GENOME.yaml";

/** Ours by their place alone. A profile under docs/ is known by its markers. */
export const OWN_DOCUMENT =
  /^(?:PROJECT-GENOME\.yaml|\.claude\/primitives\/[^/]+\.md|\.claude\/skills\/project-context\/SKILL\.md|\.agent\/local\/PROJECT-KNOWLEDGE\.md|agent_artefacts\/repo_context\/REPO_CONTEXT\.md)$/;

/** Files that coding agents load as instructions. */
export const INSTRUCTION_FILE =
  /(?:^|\/)(?:AGENTS(?:\.override)?\.md|CLAUDE(?:\.local)?\.md|GEMINI\.md|\.(?:cursor|windsurf|cline)rules|(?:\.clinerules|\.claude\/rules|\.cursor\/rules|\.github\/instructions)\/(?:.+\.(?:md|mdc|txt)|[^.]+)|\.github\/copilot-instructions\.md)$/;
