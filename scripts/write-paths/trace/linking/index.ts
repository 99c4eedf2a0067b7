import type { Language } from "../../model/ir.ts";
import { goLinker } from "./go.ts";
import { scriptLinker } from "./javascript.ts";
import type { Linker } from "./linker.ts";
import { javaLinker, phpLinker } from "./namespaces.ts";
import { pythonLinker } from "./python.ts";
import { rubyLinker } from "./ruby.ts";
import { rustLinker } from "./rust.ts";

// Getters, since the linkers and the evaluator import each other.
export const LINKERS: Record<Language, Linker> = {
  get javascript() {
    return scriptLinker;
  },
  get python() {
    return pythonLinker;
  },
  get go() {
    return goLinker;
  },
  get java() {
    return javaLinker;
  },
  get php() {
    return phpLinker;
  },
  get ruby() {
    return rubyLinker;
  },
  get rust() {
    return rustLinker;
  },
};
