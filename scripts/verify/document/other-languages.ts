// The commonest cues in Chinese, Japanese, Korean, German, Spanish, French, Portuguese and Russian.
// Word order differs among them, so each counts anywhere in its sentence.

const anyOf = (unspaced: string, words: string): RegExp =>
  new RegExp(`${unspaced}|(?<!\\p{L})(?:${words})(?!\\p{L})`, "iu");

export const EXAMPLE_ABROAD = anyOf(
  "例如|比如|示例|(?:^|[\\s（(，,])如(?![果下需有])|例[:：]|例えば|のよう[なに]|예[:：)]|예를 들|예시",
  "z\\. ?B|zum Beispiel|por ejemplo|p\\. ?ej|par exemple|por exemplo|например",
);

export const ABSENT_ABROAD = anyOf(
  "已(?:被|经)?(?:删除|移除|废弃|迁移|重命名)|不再|不存在|可选|削除済|廃止|삭제됨|삭제되",
  "entfernt|gelöscht|eliminad[oa]s?|supprimée?s?|removid[oa]s?|удал[её]н[аоы]?",
);

export const CREATION_ABROAD = anyOf(
  "创建|新建|生成|輸出|输出|保存到|作成|생성",
  "erstellen?|anlegen|crear?|créer|créez|criar|crie|созда(?:ть|йте|й)",
);

export const FORBIDS_ABROAD = anyOf(
  "不要|禁止|请勿|不得|不能|而不是|而非|避免|使わない|しないで|使用しない|ではなく|금지|마세요|대신",
  "nicht|niemals|nie|kein|nunca|no uses?|no usar|jamais|pas|não|не|никогда",
);
