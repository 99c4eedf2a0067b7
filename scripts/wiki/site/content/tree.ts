import { nameOf, parentOf } from "../../../core/paths.ts";
import type { SitePage } from "./page.ts";
import { derived, folderPage, listedPages, type Site } from "./site.ts";

/** A page, or a folder with the page that stands for it, if there is one. */
export interface TreeNode {
  address: string;
  label: string;
  page?: SitePage;
  parent?: TreeNode;
  children: TreeNode[];
  /** Among its parent's children. */
  position: number;
  /** Pages here and below. */
  count: number;
}

export interface Tree {
  top: TreeNode;
  folders: Map<string, TreeNode>;
  nodeOf: Map<SitePage, TreeNode>;
}

const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

export const byTitle = (a: SitePage, b: SitePage): number => collator.compare(a.title, b.title);

/** Folders, then dot-folders, then pages. */
const groupOf = ({ children, address }: TreeNode): number =>
  children.length === 0 ? 2 : Number(nameOf(address).startsWith("."));

export function buildTree(site: Site, pages: readonly SitePage[]): Tree {
  const top: TreeNode = { address: "", label: "", children: [], position: 0, count: 0 };
  const tree: Tree = { top, folders: new Map([["", top]]), nodeOf: new Map() };
  const addChild = (parent: TreeNode, address: string): TreeNode => {
    const node = { address, label: nameOf(address), parent, children: [], position: 0, count: 0 };
    parent.children.push(node);
    return node;
  };
  const folderAt = (path: string): TreeNode => {
    const node = tree.folders.get(path) ?? addChild(folderAt(parentOf(path)), path);
    tree.folders.set(path, node);
    return node;
  };
  for (const page of pages) {
    const folder = folderAt(parentOf(page.file));
    const node = folder !== top && folderPage(site, folder.address) === page ? folder : addChild(folder, page.address);
    Object.assign(node, { page, label: page.title });
    tree.nodeOf.set(page, node);
    for (let above: TreeNode | undefined = node; above; above = above.parent) above.count++;
  }
  for (const { children } of tree.folders.values()) {
    children.sort((a, b) => groupOf(a) - groupOf(b) || collator.compare(a.label, b.label));
    for (const [position, child] of children.entries()) child.position = position;
  }
  return tree;
}

export const treeOf = derived((site: Site) => buildTree(site, listedPages(site)));

/** From below the top down to `node`. */
export const trailTo = (node: TreeNode | undefined): TreeNode[] =>
  node?.parent ? [...trailTo(node.parent), node] : [];
