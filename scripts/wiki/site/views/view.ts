import type { HtmlPart } from "../../../core/reporters/html.ts";
import type { LinkStyle } from "../addresses.ts";
import type { Site } from "../content/site.ts";
import type { TreeNode } from "../content/tree.ts";
import type { WriteFeature } from "../settings.ts";

/** Who is looking at which site, and from where. */
export interface View extends LinkStyle {
  site: Site;
  /** The name that a sign-in vouches for. */
  reader: string | null;
  /** Which part of a long listing, from 1. */
  part: number;
}

/** What one address shows, less the frame that all share. */
export interface Screen {
  title: string;
  body: HtmlPart;
  /** The third column. */
  aside?: HtmlPart;
  /** Its place in the folder tree, or its route among the shortcuts and sections. */
  node?: TreeNode;
  route?: string;
  /** How many parts its listing has. */
  parts?: number;
  isWide?: boolean;
  hasGraph?: boolean;
  query?: string;
}

export const offers = ({ site, isExport }: View, feature: WriteFeature): boolean =>
  !isExport && site.settings.writeFeatures.includes(feature);

export const needsSignIn = ({ site, reader }: View): boolean => site.settings.auth !== "none" && reader === null;
